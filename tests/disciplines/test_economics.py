import jax.numpy as jnp
import numpy as np
import pytest

from hybrid_mdao.disciplines.economics.costs import BatteryCosts
from hybrid_mdao.disciplines.economics.finance import NO_IRR, PlantFinance, internal_rate
from hybrid_mdao.disciplines.operation.ageing import XuAgeing
from tests.support import run_alone


def test_finance_of_an_annuity():
    nothing = dict.fromkeys(["battery_capex", "battery_opex", "shared_capex", "yearly_replacement"], 0)
    yearly = {"yearly_revenue": 130, "yearly_penalty": 10, "yearly_energy": 4}
    problem = run_alone(PlantFinance(generators=["wind"]), wind_capex=1000, wind_opex=20, **yearly, **nothing)
    annuity = (1 - 1.052**-25) / 0.052
    assert problem["npv"] == pytest.approx(100 * 0.78 * annuity - 1000)
    assert problem["lcoe"] == pytest.approx((1000 / annuity + 20) / 4)
    rate = problem["irr"].item()
    assert 78 * (1 - (1 + rate) ** -25) / rate == pytest.approx(1000)


@pytest.mark.parametrize(
    ("flows", "rate"), [([-100, 0, 121], 0.1), ([-100, 0, 81], -0.1), ([-100, -5, -5], NO_IRR)]
)
def test_irr_exists_below_zero_but_not_without_income(flows, rate):
    assert internal_rate(jnp.array(flows, dtype=float)) == pytest.approx(rate)


def test_an_idle_battery_ages_by_the_calendar(weather):
    problem = run_alone(
        XuAgeing(axis=weather.axis, temperature=20.0, lifetime=25), state_of_charge=5, battery_energy=10
    )
    life = np.log(0.9425 / 0.7) / (4.14e-10 * 8760 * 3600)
    assert problem["n_batteries"] == 2
    assert problem["battery_ages"][1] == pytest.approx(life)
    assert problem["battery_health"][20, 0] == pytest.approx(0.9425 * np.exp(-4.14e-10 * 20 * 8760 * 3600))


def test_daily_cycles_follow_xus_formula(weather):
    stored = np.tile(np.repeat([1.0, 9.0], 12), 365)
    problem = run_alone(
        XuAgeing(axis=weather.axis, temperature=25.0, lifetime=25), state_of_charge=stored, battery_energy=10
    )
    yearly = (365 / (1.4e5 * 0.8**-0.501 - 1.23e5) + 4.14e-10 * 8760 * 3600) * np.exp(
        0.0693 * 5 * 293.15 / 298.15
    )
    assert problem["battery_ages"][1] == pytest.approx(np.log(0.9425 / 0.7) / yearly)


def test_a_replacement_at_the_very_end_costs_nothing():
    def yearly(ages, life_left):
        bought = {
            "battery_ages": np.pad(ages, (0, 5 - len(ages))),
            "battery_installed": np.arange(5) < len(ages),
        }
        costs = BatteryCosts(lifetime=25, max_batteries=5)
        return run_alone(costs, battery_power=10, battery_energy=100, battery_life_left=life_left, **bought)[
            "yearly_replacement"
        ]

    np.testing.assert_allclose(yearly([0, 12.5, 25 - 1e-9], 1), yearly([0, 12.5], 0), atol=0.01)
    assert yearly([0, 12.5], 0)[12:14] == pytest.approx(0.5 * 22_500 * 100 * 0.9**12.5)
