from importlib.util import find_spec

import numpy as np
import openmdao.api as om
import pytest

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.drivers.interrupts import stop_requested
from hybrid_mdao.drivers.slsqp import SLSQPDriver
from hybrid_mdao.studies.driver_choice import driver_class
from tests.problems import camel, problem_of, solved

PACKAGES = {"slsqp": "scipy", "ipopt": "ipyopt", "pyoptsparse": "pyoptsparse"}


def hock_schittkowski_71():
    """With an equality, an inequality, bounds and scaling. The lowest value is 17.0140173."""
    problem = om.Problem(reports=False)
    equations = ["f = x[0]*x[3]*(x[0]+x[1]+x[2]) + x[2]", "g = -x[0]*x[1]*x[2]*x[3]", "h = sum(x**2)"]
    problem.model.add_subsystem("model", om.ExecComp(equations, x=np.array([1.0, 5, 5, 1])), promotes=["*"])
    problem.model.add_design_var("x", lower=1, upper=5, ref0=1, ref=3)
    problem.model.add_objective("f", ref=10)
    problem.model.add_constraint("g", upper=-25, ref=25)
    problem.model.add_constraint("h", equals=40, ref=4)
    return problem


def camel_problem(function=camel):
    problem = problem_of(function, [-1, -2], [3, 2])
    problem.model.approx_totals(method="fd", form="central")
    return problem


@pytest.mark.parametrize("name", PACKAGES)
def test_each_method_solves_a_constrained_problem(name):
    pytest.importorskip(PACKAGES[name])
    problem = solved(hock_schittkowski_71(), driver_class(name)(tolerance=1e-9))
    assert problem.driver.status == "converged"
    assert problem["f"] == pytest.approx(17.0140173, rel=1e-6)


@pytest.mark.parametrize(("name", "remedy"), [("ipopt", r"hybrid-mdao\[ipopt\]"), ("snopt", "conda-forge")])
def test_a_missing_method_says_how_to_get_it(name, remedy, monkeypatch):
    driver = driver_class(name)
    monkeypatch.setattr(f"{driver.__module__}.find_spec", lambda _: None)
    with pytest.raises(InputError, match=remedy):
        driver()


@pytest.mark.skipif(not find_spec("pyoptsparse"), reason="pyoptsparse is not installed")
def test_an_optimizer_that_pyoptsparse_lacks():
    with pytest.raises(InputError, match="cannot start NOSUCH"):
        solved(hock_schittkowski_71(), driver_class("pyoptsparse")(optimizer="nosuch"))


def test_many_starts_find_the_global_minimum_and_are_all_kept():
    driver = solved(camel_problem(), SLSQPDriver(starts=12)).driver
    values = [row["objective"] for row in driver.tables["starts"]]
    assert len(values) == 12
    assert max(values) > -0.5
    assert driver.best.value == min(values) == pytest.approx(-1.031628, abs=1e-5)


@pytest.mark.parametrize("budget", [1, 2, 7, 40])
def test_the_budget_is_kept_exactly(budget):
    driver = solved(camel_problem(), SLSQPDriver(starts=50, max_evaluations=budget)).driver
    assert (driver.evaluations, driver.status) == (budget, "budget")


def test_an_interrupted_start_is_done_again_on_resume():
    calls = []

    def interrupting(x):
        calls.append(x)
        if len(calls) == 90:
            stop_requested.set()
        return camel(x)

    whole = solved(camel_problem(), SLSQPDriver(starts=6)).driver
    cut = solved(camel_problem(interrupting), SLSQPDriver(starts=6, checkpoint="journal")).driver
    resumed = solved(camel_problem(), SLSQPDriver(starts=6, checkpoint="journal")).driver
    assert cut.status == "interrupted"
    assert cut.evaluations < resumed.evaluations == whole.evaluations
    assert resumed.best.point.tolist() == whole.best.point.tolist()


def test_a_descent_that_ran_out_of_time_goes_on_after_a_resume():
    def rosenbrock_after(time_limit):
        problem = om.Problem(reports=False)
        valley = om.ExecComp("f = 100 * (y - x**2)**2 + (1 - x)**2", x=-1.5, y=2.0)
        problem.model.add_subsystem("valley", valley, promotes=["*"])
        for name in "xy":
            problem.model.add_design_var(name, lower=-5, upper=5)
        problem.model.add_objective("f")
        problem.driver = SLSQPDriver(time_limit=time_limit, checkpoint="checkpoint.jsonl")
        problem.driver.deadline = lambda kept_share=0.0: 0.0 if time_limit else np.inf
        problem.setup()
        problem.run_driver()
        return problem.driver.status, problem["f"].item()

    assert rosenbrock_after(1e6) == ("budget", 12.5)
    assert rosenbrock_after(None) == ("converged", pytest.approx(0, abs=1e-5))
