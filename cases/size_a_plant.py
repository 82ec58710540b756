"""Size a plant in a run script: a Problem, a driver, a recorder and an N2 diagram."""

import argparse
from pathlib import Path

import openmdao.api as om

import hybrid_mdao as hm

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("case", nargs="?", default="sizing", help="a sizing case; by default the example")
parser.add_argument("--quick", action="store_true", help="a few evaluations")
args = parser.parse_args()
hm.configure_jax()
folder = Path("size-a-plant-results").absolute()
folder.mkdir(exist_ok=True)

prob = hm.build_problem(args.case)
prob.driver = hm.EGODriver(max_evaluations=6 if args.quick else 300)
prob.driver.add_recorder(om.SqliteRecorder(folder / "history.sql"))
prob.setup()
prob.set_val("battery_energy_cost", 90_000)  # Any price or design value is an input.
prob.run_driver()
prob.cleanup()
om.n2(prob, str(folder / "n2.html"), show_browser=False)

for name in [*prob.model.get_design_vars(), "npv_over_capex"]:
    print(f"{name:16}{prob.get_val(name).item():10.3f}")
print(f"{len(hm.load_history(folder))} evaluations are in {folder.name}/history.sql")
