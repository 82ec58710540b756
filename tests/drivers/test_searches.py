"""The gradient-free drivers on functions whose optima are known."""

from functools import partial

import numpy as np
import openmdao.api as om
import pytest
from scipy import integrate, stats

import hybrid_mdao as hm
from hybrid_mdao.drivers.kriging import expected_improvement
from tests.problems import branin_problem, camel, problem_of, rosenbrock, solved

EGO = partial(hm.EGODriver, candidates=500, max_iterations=8, training_points=60)
each_driver = pytest.mark.parametrize(
    "driver", [EGO, hm.CMAESDriver, hm.CrossEntropyDriver], ids=["ego", "cmaes", "cem"]
)


@each_driver
def test_branin(driver):
    assert solved(branin_problem(), driver())["f"] == pytest.approx(0.397887, abs=2e-3)


@pytest.mark.slow
def test_ego_finds_the_deepest_of_six_humps():
    assert solved(problem_of(camel, [-3, -2], [3, 2]), EGO(seed=3))["f"] == pytest.approx(-1.031628, abs=2e-3)


def test_ego_exchanges_many_small_units_for_fewer_large_ones():
    def cost(x):
        """Size times count must be 120. That is met at the start, but a size of 4 is the cheapest."""
        return abs(x[0] * x[1] - 120) + 0.01 * (x[0] - 4) ** 2

    class WithoutKriging(hm.EGODriver):
        def _explore(self, rng):
            pass

    problem = problem_of(cost, [1, 0], [10, 400])
    problem.driver = WithoutKriging(initial_points=2, patience=1, integers=["x"])
    problem.setup()
    problem["x"] = 2, 60
    problem.run_driver()
    assert list(problem["x"]) == [4, 30]


def test_cmaes_follows_a_curved_valley():
    problem = solved(problem_of(rosenbrock, [-2] * 5, [2] * 5), hm.CMAESDriver())
    np.testing.assert_allclose(problem["x"], 1, atol=1e-3)


@each_driver
def test_optimum_on_a_constraint(driver):
    problem = solved(problem_of(np.sum, [-2, -2], [2, 2], lambda x: x @ x, upper=1, ref=10), driver())
    assert problem["g"] <= 1 + 1e-5
    assert problem["f"] == pytest.approx(-np.sqrt(2), abs=0.01)


@each_driver
def test_optimum_on_the_bounds(driver):
    np.testing.assert_allclose(solved(problem_of(np.sum, [1, 2], [5, 5]), driver())["x"], [1, 2], atol=1e-6)


@each_driver
def test_one_whole_number(driver):
    problem = solved(problem_of(lambda x: (x[0] - 6.4) ** 2, [0], [40]), driver(integers=["x"]))
    assert problem["x"] == 6


@each_driver
def test_failed_points_do_not_end_the_search(driver):
    def brittle(x):
        if x[0] > 1:
            raise om.AnalysisError("too far east")
        return np.nan if x[1] > 1 else (x - 0.5) @ (x - 0.5)

    problem = solved(problem_of(brittle, [-2, -2], [2, 2]), driver())
    assert problem.driver.failures > 0
    assert problem["f"] < 1e-3


def test_ego_survives_a_flat_objective():
    assert solved(problem_of(lambda x: 3.0, [0, 0], [1, 1]), EGO()).driver.status == "converged"


def test_expected_improvement_is_its_integral():
    exact, _ = integrate.quad(lambda y: (1 - y) * stats.norm.pdf(y, 1.5, 2), -np.inf, 1)
    assert expected_improvement(np.array(1.5), np.array(2.0), 1) == pytest.approx(exact)


def test_random_search_draws_from_the_prior():
    driver = hm.RandomSearchDriver(prior={"x": [[1, -1], 0.1]}, population=200, max_iterations=1)
    (row,) = solved(problem_of(np.sum, [-5, -5], [5, 5]), driver).driver.tables["generations"]
    assert [row["x_0_mean"], row["x_1_mean"], row["x_0_spread"]] == pytest.approx([1, -1, 0.1], abs=0.03)


def test_alternatives_are_distinct_and_ranked():
    driver = solved(
        branin_problem(), hm.RandomSearchDriver(population=200, max_iterations=10, keep=3, distinct=1)
    ).driver
    assert driver.alternatives[0] is driver.best
    assert sorted(round(found.point[0] / np.pi) for found in driver.alternatives) == [-1, 1, 3]


def test_polished_ego_lands_on_a_mixed_integer_optimum():
    problem = om.Problem(reports=False)
    bowl = om.ExecComp("f = (n - 3.3)**2 + 10 * (a - 0.1 * n)**2 + (b - a)**2")
    problem.model.add_subsystem("bowl", bowl, promotes=["*"])
    for name in "nab":
        problem.model.add_design_var(name, lower=-10, upper=10)
    problem.model.add_objective("f")
    solved(problem, hm.PolishedEGODriver(integers=["n"], candidates=200, max_iterations=4))
    assert (problem["n"], problem["f"]) == (3, pytest.approx(0.09, abs=2e-3))


def test_restarts_leave_a_shallow_valley():
    def two_valleys(x):
        return min((x + 4) @ (x + 4), (x - 3) @ (x - 3) - 1)

    narrow = partial(hm.CMAESDriver, prior={"x": [[-4, -4], 0.3]}, patience=3)
    assert solved(problem_of(two_valleys, [-5, -5], [5, 5]), narrow())["f"] >= 0
    assert solved(problem_of(two_valleys, [-5, -5], [5, 5]), narrow(restarts=4))["f"] < -0.99


def test_restarts_from_the_prior_keep_to_it_however_wide_the_bounds():
    def first_means(places):
        driver = hm.CMAESDriver(
            prior={"x": [0, 1]}, patience=1, tolerance=1, restarts=9, restart_places=places
        )
        rows = solved(problem_of(lambda x: 1e9 + x @ x, [-1000], [1000]), driver).driver.tables["generations"]
        return np.abs(list({row["restart"]: row["x_mean"] for row in reversed(rows)}.values()))

    assert first_means(["prior", "good", "best_finely"]).max() < 10 < first_means(["anywhere"]).max()
    with pytest.raises(ValueError, match="anywhere, prior"):
        hm.CMAESDriver(restart_places=["elsewhere"])


def test_slack_lets_most_of_a_generation_rest_on_a_bound():
    def spreads_beyond(slack):
        driver = hm.CMAESDriver(bound_slack=slack, max_iterations=20)
        rows = solved(problem_of(np.sum, [1, 2], [5, 5]), driver).driver.tables["generations"][5:]
        return np.mean([(1 - row["x_0_mean"]) / row["x_0_spread"] for row in rows])

    assert spreads_beyond(0) < 1 < spreads_beyond(3)
