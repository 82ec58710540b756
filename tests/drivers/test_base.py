"""What every driver gets from the base class."""

import os
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import openmdao.api as om
import pytest

import hybrid_mdao as hm
from tests.problems import branin, branin_problem, problem_of, solved


def test_variables_keep_their_units_scaling_indices_and_type():
    problem = om.Problem(reports=False)
    source = problem.model.add_subsystem("source", om.IndepVarComp(), promotes=["*"])
    source.add_output("length", [7.0, 0.0], units="m")
    source.add_discrete_output("count", 1)

    class Peak(om.ExplicitComponent):
        def setup(self):
            self.add_input("length", shape=2, units="m")
            self.add_discrete_input("count", 1)
            self.add_output("f")

        def compute(self, inputs, outputs, discrete_inputs, discrete_outputs):
            outputs["f"] = 9 - (inputs["length"][1] - 1.5) ** 2 - (discrete_inputs["count"] - 3) ** 2

    problem.model.add_subsystem("peak", Peak(), promotes=["*"])
    problem.model.add_design_var("length", indices=[1], units="cm", lower=0, upper=400, ref=50)
    problem.model.add_design_var("count", lower=0, upper=8)
    problem.model.add_objective("f", scaler=-2)
    solved(problem, hm.CMAESDriver())
    np.testing.assert_allclose(problem["length"], [7, 1.5], atol=1e-3)
    assert problem["count"] == 3
    assert problem.driver.best.value == pytest.approx(9)


def test_budget_is_exact_and_every_evaluation_is_recorded():
    driver = hm.CMAESDriver(max_evaluations=37)
    driver.add_recorder(om.SqliteRecorder(Path("cases.sql").absolute()))
    problem = solved(problem_of(lambda x: branin(x) if x[0] < 4 else np.nan, [-5, 0], [10, 15]), driver)
    history = hm.load_history("cases.sql")
    assert (driver.status, len(history)) == ("budget", 37)
    assert list(history["success"]) == [x[0] < 4 for x in history["x"]]
    assert not history["success"].all()
    sound = history[history["success"]]
    np.testing.assert_allclose(sound["f"], [branin(x) for x in sound["x"]])
    assert problem["f"] == sound["f"].min()


def test_time_limit_ends_the_search():
    driver = hm.RandomSearchDriver(time_limit=1e-9)
    assert (solved(branin_problem(), driver).driver.status, driver.evaluations) == ("budget", 1)


def test_no_feasible_point_is_no_success(caplog):
    problem = solved(problem_of(np.sum, [0], [1], np.sum, lower=2), hm.CMAESDriver(max_evaluations=100))
    assert "Raise time_limit or max_evaluations" in caplog.text
    assert (problem.driver.status, problem.driver.result.success) == ("infeasible", False)
    assert problem["x"] == 1


def test_if_all_fail_the_first_error_is_raised():
    with pytest.raises(hm.RunError, match=r"KeyError: .*no such pump"):
        solved(problem_of(lambda x: {}["no such pump"], [0], [1]), hm.CMAESDriver())


def test_checkpoint_with_a_torn_and_a_damaged_line_repeats_only_those():
    calls = []

    def run(budget):
        calls.clear()
        problem = problem_of(lambda x: calls.append(x) or branin(x), [-5, 0], [10, 15])
        return solved(
            problem, hm.CMAESDriver(max_evaluations=budget, step_size=0.1, checkpoint="journal")
        ).driver.best.point

    run(60)
    lines = Path("journal").read_bytes().splitlines(keepends=True)
    Path("journal").write_bytes(b"".join([*lines[:10], b"\0\0\0\n", *lines[11:]])[:-20])
    resumed = run(100)
    assert len(calls) == 40 + 2 + 1  # The last is the model put back at the best point.
    assert np.array_equal(
        resumed,
        solved(branin_problem(), hm.CMAESDriver(max_evaluations=100, step_size=0.1)).driver.best.point,
    )


@pytest.mark.slow
def test_a_dead_workers_points_are_evaluated_again(tmp_path):
    main, fuse = os.getpid(), tmp_path / "fuse"
    fuse.touch()

    def fatal_once(x):
        if os.getpid() != main and x[0] < 5 and fuse.exists():
            fuse.unlink(missing_ok=True)
            os._exit(9)
        time.sleep(0.001)
        return x @ x

    def build():
        return problem_of(fatal_once, [-5, 0], [10, 15])

    parallel = solved(build(), hm.CMAESDriver(max_evaluations=150, workers=2, problem_factory=build)).driver
    assert not fuse.exists()
    assert parallel.failures == 0
    assert np.array_equal(
        parallel.best.point, solved(build(), hm.CMAESDriver(max_evaluations=150)).driver.best.point
    )


def test_workers_need_a_factory_that_builds_the_same_problem():
    with pytest.raises(hm.InputError, match="problem_factory"):
        solved(branin_problem(), hm.CMAESDriver(workers=2))
    with ThreadPoolExecutor(1) as executor:
        constrained = problem_of(branin, [-5, 0], [10, 15], np.sum, upper=3)
        with pytest.raises(hm.InputError, match="differs"):
            solved(constrained, hm.CMAESDriver(executor=executor, problem_factory=branin_problem))
        other = problem_of(np.sum, [-5, 0], [10, 15])
        with pytest.raises(hm.RunError, match="on the workers"):
            solved(
                other, hm.CMAESDriver(executor=executor, problem_factory=branin_problem, max_evaluations=30)
            )


def test_values_set_by_a_script_reach_the_workers():
    problem = hm.build_problem("sizing")
    with ThreadPoolExecutor(1) as executor:
        problem.driver = hm.RandomSearchDriver(executor=executor, max_evaluations=1)
        problem.setup()
        problem.set_val("land_cost", 0.0)
        problem.run_driver()
    assert (
        problem.driver.best.value
        == hm.evaluate(hm.load_case("sizing", {"costs.land_cost": 0}), save=False).metrics["npv_over_capex"]
    )


def test_a_search_may_reuse_its_array():
    class Walk(hm.SearchDriver):
        def search(self, rng):
            point = np.zeros(1)
            for _ in range(3):
                self.evaluate([point])
                point += 1

    assert solved(problem_of(lambda x: (x[0] - 1) ** 2, [0], [5]), Walk())["x"] == 1
