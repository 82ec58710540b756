"""One layout model under four drivers. Only the line that sets the driver differs."""

import argparse

import openmdao.api as om

import hybrid_mdao as hm

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument(
    "case", nargs="?", default="wind-layout", help="a wind layout case; by default the example"
)
parser.add_argument("--quick", action="store_true", help="a few evaluations")
args = parser.parse_args()
hm.configure_jax()
budget = 20 if args.quick else 3000

drivers = {
    "OpenMDAO's SLSQP": om.ScipyOptimizeDriver(optimizer="SLSQP", maxiter=budget // 10, disp=False),
    "SLSQP from five starts": hm.SLSQPDriver(starts=5, max_evaluations=budget),
    "CMA-ES": hm.CMAESDriver(step_size=0.05, population=16, max_evaluations=budget),
    "Layout search": hm.LayoutSearchDriver(max_evaluations=budget),
}
for label, driver in drivers.items():
    prob = hm.build_problem(args.case)
    prob.driver = driver
    prob.setup()
    seconds = prob.run_driver().runtime
    energy, closest = prob.get_val("aep", units="GW*h").item(), prob.get_val("spacing").min()
    print(f"{label:24}{energy:8.2f} GWh, turbines {closest:.0f} m apart or more, {seconds:.0f} s")
