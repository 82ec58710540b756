"""A layout model from arrays, with no case file: the most energy for at most 5 km of cable."""

import argparse

import numpy as np
import openmdao.api as om
import shapely

import hybrid_mdao as hm
from hybrid_mdao import parts

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="one start")
args = parser.parse_args()
hm.configure_jax()

# A made-up site: twelve Weibull sectors, with most wind from the west.
directions = np.arange(0.0, 360, 30)
frequency = (1 + 0.8 * np.cos(np.radians(directions - 270))) / 12
rose = parts.WindRose.from_weibull(directions, frequency, np.full(12, 9.0), 2.0, np.arange(3.0, 26, 2)).split(
    5
)
region = parts.Region(shapely.Polygon([(0, 0), (2400, 0), (2000, 1800), (300, 1500)]))
start = np.mgrid[500:2000:450, 300:1300:450].reshape(2, -1).astype(float)

turbine = parts.load_turbine({"rotor_diameter": 130, "hub_height": 110, "rated_power": "4000 kW"})
energy = parts.FarmEnergy(n_turbines=12, turbine=turbine, wake=parts.wake_model("bastankhah2014"), rose=rose)
layout = parts.DirectLayout(start, region, min_spacing=390)
farm = parts.WindLayoutGroup(layout=layout, energy=energy, region=region, min_spacing=390)

prob = om.Problem(reports=False)
prob.model.add_subsystem("farm", farm, promotes=["*"])
prob.model.add_subsystem("cables", parts.ArrayCables(n_turbines=12), promotes=["*"])
prob.model.add_constraint("cable_length", upper=5000, ref=100)
prob.driver = hm.SLSQPDriver(starts=1 if args.quick else 10)
prob.setup()
for label, step in {"Start": prob.run_model, "Optimized": prob.run_driver}.items():
    step()
    print(f"{label}: {prob['aep'].item():,.0f} MWh with {prob['cable_length'].item():,.0f} m of cable")
