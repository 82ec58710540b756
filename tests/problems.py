"""Standard test functions as OpenMDAO Problems."""

import numpy as np
import openmdao.api as om


def problem_of(function, lower, upper, constraint=None, /, **bounds):
    """Minimize function(x), subject to constraint(x) within `bounds`."""

    class Function(om.ExplicitComponent):
        def setup(self):
            self.add_input("x", np.add(lower, upper) / 2)
            self.add_output("f")
            self.add_output("g")

        def compute(self, inputs, outputs):
            outputs["f"] = function(inputs["x"])
            outputs["g"] = constraint(inputs["x"]) if constraint else 0

    problem = om.Problem(reports=False)
    problem.model.add_subsystem("function", Function(), promotes=["*"])
    problem.model.add_design_var("x", lower=np.array(lower, dtype=float), upper=np.array(upper, dtype=float))
    problem.model.add_objective("f")
    if constraint:
        problem.model.add_constraint("g", **bounds)
    return problem


def solved(problem, driver):
    problem.driver = driver
    problem.setup()
    problem.run_driver()
    problem.cleanup()
    return problem


def branin(x):
    """Lowest value 0.397887."""
    parabola = x[1] - 5.1 / (4 * np.pi**2) * x[0] ** 2 + 5 / np.pi * x[0] - 6
    return parabola**2 + 10 * (1 - 1 / (8 * np.pi)) * np.cos(x[0]) + 10


def branin_problem():
    return problem_of(branin, [-5, 0], [10, 15])


def camel(x):
    """The six-hump camel; lowest value -1.031628."""
    return (4 - 2.1 * x[0] ** 2 + x[0] ** 4 / 3) * x[0] ** 2 + x[0] * x[1] + (4 * x[1] ** 2 - 4) * x[1] ** 2


def rosenbrock(x):
    return np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2)
