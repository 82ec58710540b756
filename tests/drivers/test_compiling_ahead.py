"""Code that is compiled ahead must be the code that the search then asks for."""

import threading

import pytest

import hybrid_mdao as hm
from hybrid_mdao.common.kept_code import KeptFunction
from hybrid_mdao.disciplines import component
from hybrid_mdao.drivers import compiling_ahead as ahead


class Finishing(ahead.ThreadPoolExecutor):
    def shutdown(self, cancel_futures):
        super().shutdown()


@pytest.fixture
def compiling_threads(monkeypatch):
    """The thread of each compilation, for components that share no code with earlier tests."""
    threads, executable = [], KeptFunction._executable

    def noted(function, arguments):
        threads.append(threading.current_thread())
        return executable(function, arguments)

    monkeypatch.setattr(KeptFunction, "_executable", noted)
    monkeypatch.setattr(component, "_shared_compiled", component._Compiled)
    return threads


def test_the_model_and_its_derivatives_are_left_nothing_to_compile(compiling_threads, monkeypatch):
    monkeypatch.setattr(ahead, "ThreadPoolExecutor", Finishing)
    problem = hm.build_problem("sizing")
    problem.setup()
    problem.final_setup()
    with ahead.compiling_ahead(problem, with_derivatives=True):
        pass
    problem.run_model()
    problem.compute_totals()
    assert len(compiling_threads) > 20
    assert threading.main_thread() not in compiling_threads


def test_a_search_with_a_spare_core_compiles_there_and_finds_the_same(compiling_threads):
    case = hm.load_case("sizing", {"optimize.driver": "gradient_sizing", "optimize.max_evaluations": 4})
    alone = hm.run(case, save=False)
    assert set(compiling_threads) == {threading.main_thread()}

    problem = hm.build_problem(case, with_driver=True)
    problem.driver.options.set(workers=2, eager_workers=False)
    problem.setup()
    problem.run_driver()
    assert len(set(compiling_threads)) == 2
    assert problem["npv"].item() == alone.metrics["npv"]
