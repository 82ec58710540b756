"""CPU seconds and energy [MWh] of SAM's eddy-viscosity year. It needs nrel-pysam, and takes a JSON file."""

import json
import sys
import time
from pathlib import Path

from PySAM import Windpower

farm = json.loads(Path(sys.argv[1]).read_text())
model = Windpower.default("WindPowerNone")
steps = [
    [15.0, 1.0, speed, direction] for speed, direction in zip(farm["speed"], farm["direction"], strict=True)
]
resource = {"heights": [farm["hub_height"]] * 4, "fields": [1, 2, 3, 4], "data": steps}
model.assign(
    {
        "Resource": {"wind_resource_model_choice": 0, "wind_resource_data": resource},
        "Turbine": {
            "wind_turbine_powercurve_windspeeds": farm["speeds"],
            "wind_turbine_powercurve_powerout": [1e3 * power for power in farm["power"]],
            "wind_turbine_rotor_diameter": farm["rotor_diameter"],
            "wind_turbine_hub_ht": farm["hub_height"],
        },
        "Farm": {
            "wind_farm_xCoordinates": farm["x"],
            "wind_farm_yCoordinates": farm["y"],
            "wind_farm_wake_model": 2,
            "wind_resource_turbulence_coeff": 0.1,
            "system_capacity": 1e3 * max(farm["power"]) * len(farm["x"]),
        },
        "Losses": {name: 0.0 for name in model.Losses.export() if name.endswith("_loss")},
    }
)
started = time.process_time()
model.execute(0)
print(json.dumps([time.process_time() - started, model.Outputs.annual_energy / 1e3]))
