"""What OpenMDAO, pyOptSparse, Dask and Windows expect of a driver and its workers."""

import importlib.machinery
import os
import sys
import types
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from unittest import mock

import numpy as np
import openmdao.api as om
import pytest

import hybrid_mdao as hm
from hybrid_mdao.drivers import executors, tasks
from hybrid_mdao.drivers.workers import Workers

OPTIMUM = [8 / 3, -4 / 3, -1 / 3]


def ipopt(**options):
    pytest.importorskip("ipyopt", reason="needs the ipopt extra")
    return hm.IPOPTDriver(**options)


class Bowl(om.ExplicitComponent):
    def setup(self):
        self.add_input("x", np.full(3, 0.5))
        self.add_discrete_input("n", 1)
        self.add_output("f")
        self.add_output("g")
        self.declare_partials("*", "x", method="fd", form="central")

    def compute(self, inputs, outputs, discrete_inputs, discrete_outputs):
        outputs["f"] = ((inputs["x"] - [3, -1, 0]) ** 2).sum() + (discrete_inputs["n"] - 3) ** 2
        outputs["g"] = inputs["x"].sum()


def bowl(driver=None, discrete=False, **scaling):
    problem = om.Problem(reports=False, driver=driver)
    problem.model.add_subsystem("bowl", Bowl(), promotes=["*"])
    if discrete:
        problem.model.add_design_var("n", lower=0, upper=5)
    problem.model.add_design_var("x", lower=np.array([-5.0, -500, -50]), upper=np.array([5.0, 500, 50]))
    problem.model.add_objective("f")
    problem.model.add_constraint("g", upper=1.0, **scaling)
    return problem


def optimized(problem):
    problem.setup()
    outcome = problem.run_driver()
    problem.cleanup()
    return outcome


@pytest.mark.parametrize(("driver", "count"), [(hm.SLSQPDriver, 1), (ipopt, 1), (hm.PolishedEGODriver, 3)])
@pytest.mark.slow
def test_gradient_drivers_take_discrete_variables(driver, count):
    problem = bowl(driver(max_evaluations=150), discrete=True)
    optimized(problem)
    assert (problem["n"], *problem["x"]) == pytest.approx((count, *OPTIMUM), abs=1e-2)


@pytest.mark.parametrize("driver", [hm.SLSQPDriver, ipopt])
def test_gradient_drivers_take_an_autoscaler(driver):
    problem = bowl(driver())
    problem.driver.autoscaler = om.BoundsAutoscaler()
    assert optimized(problem).success
    assert problem["x"] == pytest.approx(OPTIMUM, abs=1e-3)


def test_derivatives_are_recorded_with_their_cases(tmp_path):
    problem = bowl(hm.SLSQPDriver())
    problem.driver.add_recorder(om.SqliteRecorder(tmp_path / "cases.sql"))
    problem.driver.recording_options["record_derivatives"] = True
    optimized(problem)
    cases = om.CaseReader(tmp_path / "cases.sql").get_cases("driver")
    assert len(cases) > 3
    for case in cases:
        assert case.derivatives["f", "x"][0] == pytest.approx(2 * (case["x"] - [3, -1, 0]), abs=1e-5)


def test_a_start_beyond_the_bounds_raises_when_asked():
    problem = bowl(hm.CMAESDriver(invalid_desvar_behavior="raise"))
    problem.setup()
    problem.set_val("x", 50.0)
    with pytest.raises(ValueError, match="out of their specified bounds"):
        problem.run_driver()


def test_the_drivers_result_counts_its_work_and_tells_a_cut_search():
    whole, cut = (optimized(bowl(hm.SLSQPDriver(max_evaluations=most))) for most in (None, 1))
    assert (whole.success, cut.success) == (True, False)
    assert 0 < whole.deriv_evals < whole.model_evals
    assert min(whole.model_time, whole.deriv_time) > 0


def test_a_negative_scaler_on_a_limit_is_refused():
    with pytest.raises(hm.InputError, match="negative scaler"):
        optimized(bowl(hm.SLSQPDriver(), scaler=-1.0))


def test_ipopt_takes_integers_for_real_options():
    problem = bowl(ipopt(tolerance=0, settings={"max_cpu_time": 60, "max_soc": 2}))
    optimized(problem)
    assert problem["x"] == pytest.approx(OPTIMUM, abs=1e-4)


def test_an_old_pyoptsparse_is_understood_and_is_kept_to_its_own_rank(monkeypatch):
    old = types.ModuleType("pyoptsparse")
    old.__spec__, old.Optimization = importlib.machinery.ModuleSpec("pyoptsparse", None), mock.Mock()
    solution = types.SimpleNamespace(xStar={"z": np.subtract(OPTIMUM, 0.5)}, optInform={"value": 1})
    old.OPT = lambda name, options: lambda program, sens: solution
    monkeypatch.setitem(sys.modules, "pyoptsparse", old)
    monkeypatch.setitem(sys.modules, "mpi4py.MPI", types.SimpleNamespace(COMM_SELF="own rank"))
    assert optimized(bowl(hm.PyOptSparseDriver(optimizer="SNOPT"))).success
    assert old.Optimization.call_args.kwargs["comm"] == "own rank"


def test_a_task_that_kills_dask_workers_ends_as_a_run_error():
    distributed = pytest.importorskip("distributed", reason="needs the dask extra")

    class Killing(Executor):
        def submit(self, *_):
            future = Future()
            future.set_exception(distributed.KilledWorker("task", mock.Mock(), 3))
            return future

    with pytest.raises(hm.RunError, match="Workers keep dying"):
        list(Workers(dict, 1, Killing()).run(max, 1, lambda _: [0], lambda: True))


def test_a_worker_ends_with_its_parent_even_if_its_parents_number_stays(monkeypatch):
    """As on Windows."""
    parent = executors.psutil.Popen([sys.executable, "-c", "input()"], stdin=-1)
    ended = executors.threading.Event()
    monkeypatch.setattr(os, "getppid", lambda: parent.pid)
    monkeypatch.setattr(os, "_exit", lambda _: ended.set())
    monkeypatch.setattr(executors, "_behave_as_worker", lambda: None)
    executors._follow_parent(parent.pid)
    assert not ended.wait(0.3)
    parent.communicate(b"\n")
    assert ended.wait(20)


@pytest.mark.parametrize(("seconds", "starts_workers"), [(1e9, False), (0.0, True)])
def test_workers_that_are_not_eager_start_only_for_a_long_search(monkeypatch, seconds, starts_workers):
    pools = []
    monkeypatch.setattr(tasks, "_SECONDS_WORTH_WORKERS", seconds)
    pool = mock.Mock(side_effect=lambda count: pools.append(count) or ThreadPoolExecutor(1))
    monkeypatch.setattr("hybrid_mdao.drivers.base.LocalProcesses", pool)
    lazy = bowl(hm.CMAESDriver(max_evaluations=40, workers=2, eager_workers=False, problem_factory=bowl))
    alone = bowl(hm.CMAESDriver(max_evaluations=40))
    optimized(lazy), optimized(alone)
    assert pools == [2] * starts_workers
    assert np.array_equal(lazy["x"], alone["x"])
