"""Constraints, objectives and bounds in a case's search."""

import numpy as np
import pytest

import hybrid_mdao as hm
from tests.made_plants import PRICE, WIND, annuity, plant

SEARCH = {"objective": "npv", "variables": {"park_size": [0, 300]}}


def searched(search=None, **overrides):
    return hm.run(plant(optimize=SEARCH | (search or {}), **overrides), save=False)


def npv_of(size, limit=80):
    return np.minimum(size * WIND, limit) @ np.maximum(PRICE, 0) * annuity() - size * (
        1.5e6 + 3e4 * annuity()
    )


def test_the_search_finds_the_best_size():
    result = searched()
    assert (result.status, result.active_constraints, result.warnings) == ("converged", [], [])
    assert result.metrics["npv"] == pytest.approx(max(map(npv_of, np.arange(60, 200, 0.25))), rel=1e-4)


@pytest.mark.parametrize("budget", [3, 4, 6])
def test_a_search_that_its_budget_cuts_short_has_not_converged(budget):
    assert searched({"max_evaluations": budget}).status == "budget"


@pytest.mark.parametrize("driver", [None, {"name": "ego", "candidates": 200, "max_iterations": 3}])
def test_a_cap_is_kept_and_named(driver):
    result = searched({"constraints": {"capex": {"upper": 90e6}}, "driver": driver})
    assert 0.97 * 90e6 < result.metrics["capex"] <= 90e6
    assert driver or result.active_constraints == ["capex"]


@pytest.mark.slow
def test_an_impossible_constraint_is_named():
    result = searched({"constraints": {"exported_energy": {"lower": "900 GWh"}}})
    assert result.status == "infeasible"
    assert "exported_energy" in result.violations[0]


def test_a_variable_on_a_bound_is_warned_of():
    result = searched({"variables": {"park_size": [0, 50]}})
    assert "park_size is on its upper bound of 50 MW" in result.warnings[0]


def test_the_grid_limit_can_be_searched():
    result = searched({"variables": {"grid_limit": [20, 120]}}, costs__grid_connection_cost=6e5)
    best = max(npv_of(100, limit) - 6e5 * limit for limit in np.arange(20, 120, 0.25))
    assert result.metrics["npv"] == pytest.approx(best, rel=1e-3)


@pytest.mark.slow
def test_a_rejected_battery_is_exactly_zero():
    variables = SEARCH["variables"] | {"battery_power": [0, 100], "battery_hours": [1, 8]}
    result = searched({"variables": variables}, design__battery_power=20, costs__battery_energy_cost=9e5)
    assert [
        result.design["battery_power"],
        result.metrics["battery_capex"],
        result.metrics["n_batteries"],
    ] == [0, 0, 0]
    assert "battery_health" not in result.tables


def test_a_battery_that_pays_only_at_another_duration_is_found_from_zero():
    variables = {"battery_power": [0, 100], "battery_hours": [1, 24]}
    result = searched({"variables": variables}, design__battery_hours=24)
    assert result.design["battery_power"] > 1
    assert result.metrics["npv"] > npv_of(100) + 1e5


@pytest.mark.parametrize(
    ("search", "message"),
    [
        ({"constraints": {"capexx": {"upper": 1}}}, "Did you mean 'capex'"),
        ({"constraints": {"irr": {"lower": 8}}}, "write 0.08 or 8 %"),
        ({"constraints": {"wake_loss": {"upper": 0.1}}}, "does not compute it"),
        ({"objective": "min_dscr"}, "needs debt"),
    ],
)
def test_a_bad_search_names_the_cause(search, message):
    with pytest.raises(hm.InputError, match=message):
        searched(search)


@pytest.mark.slow
def test_a_layout_search_keeps_a_constraint_on_a_metric():
    settings = {"optimize.max_evaluations": 150, "optimize.constraints": {"cable_length": {"upper": 1}}}
    result = hm.run(hm.load_case("floating-wind", settings), save=False)
    assert result.status == "infeasible"
    assert "cable_length" in result.violations[0]
