"""CPU seconds of one hydesign evaluation for each design given as JSON. Runs in hydesign's environment."""

import json
import os
import sys
import time
from importlib import import_module
from pathlib import Path

os.environ["OPENMDAO_REPORTS"] = "0"
examples = Path(import_module("hydesign").__file__).parent / "examples" / "India"
site, designs = json.loads(sys.argv[1]), json.loads(sys.argv[2])
# With a weather file named, hydesign downloads nothing.
plant = import_module("hydesign.assembly.hpp_assembly").hpp_model(
    sim_pars_fn=str(examples / "hpp_pars.yml"),
    input_ts_fn=str(examples / "GWA2" / "input_ts_Indian_site_good_wind.csv"),
    max_num_batteries_allowed=5,
    work_dir="./",
    verbose=False,
    **site,
)
seconds = []
for design in [designs[0], *designs]:
    started = time.process_time()
    plant.evaluate(*design)
    seconds.append(time.process_time() - started)
print(json.dumps(seconds[1:]))
