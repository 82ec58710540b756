"""Each sizing discipline against hydesign 1.7.0, within the limits of reference/sizing/README.md."""

import json
from dataclasses import dataclass

import numpy as np
import openmdao.api as om
import pandas as pd
import pytest

import hybrid_mdao as hm
from hybrid_mdao.disciplines.economics.turbine_cost import turbine_cost
from hybrid_mdao.disciplines.operation.ageing import XuAgeing
from hybrid_mdao.disciplines.operation.hydesign_ageing import hydesign_health, lifetime_records
from hybrid_mdao.disciplines.operation.program import Schedule
from hybrid_mdao.disciplines.wind.even_farm import even_farm_loss
from hybrid_mdao.disciplines.wind.generic_turbine import SPEEDS, generic_curves
from hybrid_mdao.disciplines.wind.output import WindOutput
from hybrid_mdao.disciplines.wind.wake_surrogate import WakeSurrogate
from hybrid_mdao.readers.wake_table import read_wake_table
from hybrid_mdao.schema.battery import Battery
from tests.dispatch_check import linear_objective, made_case
from tests.support import run_alone

SITES = {
    "good_solar": (23.54209921, 68.54220353, 29.88355741),
    "good_wind": (8.334293917, 77.50022583, 679.803454),
    "bad_solar_bad_wind": (17.29231621, 77.91687803, 627.4246426),
}
WITH_BATTERY = [f"{site}_npv" for site in SITES]
WITHOUT_BATTERY = [f"{site}_lcoe" for site in SITES]
DESIGN_KEYS = (
    *("tip_clearance", "specific_power", "rated_power", "n_turbines", "wind_density", "solar_ac"),
    *("tilt", "azimuth", "dc_ac_ratio", "battery_power", "battery_hours", "ramp_penalty"),
)


@dataclass
class Peer:
    values: dict
    series: pd.DataFrame
    design: dict
    problem: om.Problem


@pytest.fixture(scope="module")
def components(shared):
    return json.loads((shared / "reference/sizing/components.json").read_text())


@pytest.fixture(scope="module")
def peer(shared):
    """The peer's record of a design, and our model run on it with the settings of sizing-peer.yaml."""
    made = {}

    def make(name):
        values = json.loads((shared / f"reference/sizing/design_{name}.json").read_text())
        design = dict(zip(DESIGN_KEYS, values["design"].values(), strict=True))
        site = values["site"]
        overrides = {
            **dict(zip(["site.latitude", "site.longitude", "site.altitude"], SITES[site], strict=True)),
            "site.weather.0.file": f"../data/sizing/year_2012/input_ts_Indian_site_{site}.csv.gz",
            "design": design,
            "costs.wind_variable_om": 1.35 * design["rated_power"] / 5,
            "costs.solar_land_use": 0.01226 / design["dc_ac_ratio"],
            "solar.ageing_applies_to": "ac",
            "solar.loss": 1 - 4.54629 * 48.3156 / 259.588593,
        }
        problem = hm.build_problem(hm.load_case(shared / "cases/sizing-peer.yaml", overrides))
        problem.setup()
        problem.run_model()
        return Peer(values, pd.read_csv(shared / f"reference/sizing/series_{name}.csv.gz"), design, problem)

    return lambda name: made.get(name) or made.setdefault(name, make(name))


def run_part(problem, path, **inputs):
    """Run one component again on other inputs."""
    component = problem.model.plant._get_subsystem(path)
    given = {name: np.array(problem.get_val(name)) for name in component._inputs} | inputs
    outputs = {}
    component.compute({name: np.asarray(value, dtype=float) for name, value in given.items()}, outputs)
    return outputs


def test_sizing_peer_case_gives_what_its_header_says(shared):
    metrics = hm.evaluate(shared / "cases/sizing-peer.yaml", save=False).metrics
    assert 1.143 - 0.02 <= metrics["npv_over_capex"] <= 1.143 + 0.04
    assert metrics["lcoe"] == pytest.approx(18.96, rel=0.007)
    assert metrics["aep"] == pytest.approx(1_366_529, rel=0.007)


def test_generic_turbine(components):
    power, thrust = generic_curves(360.0)
    np.testing.assert_allclose(SPEEDS, components["ws_m_s"])
    np.testing.assert_allclose(power, components["turbine"]["sp_360"]["power_pu"], atol=6.5e-4)
    np.testing.assert_allclose(thrust, components["turbine"]["sp_360"]["ct"], atol=1.5e-3)


def test_turbine_cost(components):
    for row in components["turbine_cost_USD"]:
        cost = turbine_cost(row["diameter_m"], row["p_rated_MW"], row["hub_height_m"])
        assert cost == pytest.approx(row["cost"], rel=1e-8)


def test_interpolation_of_the_peers_wake_table(shared, components):
    inputs = {"n_turbines": 9, "specific_power": 300, "wind_density": 6, "rated_power": 4, "power_curve": 0.5}
    table = read_wake_table(shared / "data/sizing/wake_loss_table.csv.gz")
    surrogate = run_alone(WakeSurrogate(table=table), **inputs)
    for row in components["wake_loss"]:
        surrogate["n_turbines"], surrogate["specific_power"] = row["n_turbines"], row["sp_W_m2"]
        surrogate["wind_density"] = row["density_MW_km2"]
        surrogate.run_model()
        np.testing.assert_allclose(surrogate["wake_loss_curve"], row["loss"], atol=1e-8)


def test_own_wake_losses_are_near_the_peers(shared):
    theirs = read_wake_table(shared / "data/sizing/wake_loss_table.csv.gz")
    at = [list(theirs.specific_power).index(360), list(theirs.n_turbines).index(64), 1]
    below_rated = (SPEEDS >= 6) & (SPEEDS <= 10)
    ours = even_farm_loss(360, 64, 6, n_directions=20)[below_rated].mean()
    assert ours == pytest.approx(theirs.loss[tuple(at)][below_rated].mean(), rel=0.25)


@pytest.mark.parametrize("name", WITH_BATTERY + WITHOUT_BATTERY)
def test_hourly_wind_speed_and_pv(peer, name):
    run = peer(name)
    if run.design["n_turbines"]:
        np.testing.assert_allclose(run.problem["hub_wind_speed"], run.series["hub_wind_m_s"], atol=1e-5)
    np.testing.assert_allclose(run.problem["solar_power"], run.series["pv_MW"], atol=1e-5)
    by_year = run.problem["lifetime_solar_power"].sum(axis=1)
    np.testing.assert_allclose(by_year, run.values["pv"]["energy_by_year_MWh"], rtol=1e-6)
    assert run.problem["wind_aep"] == pytest.approx(run.values["wind"]["energy_new_MWh"], rel=1e-3)


def wind_from_the_peers_curve(run, weather):
    curve, speed = run.values["wind"]["plant_curve_MW"], run.problem["equivalent_wind_speed"]
    return run_alone(
        WindOutput(axis=weather.axis, lifetime=25),
        farm_curve=curve,
        equivalent_wind_speed=speed,
        power_curve=1,
        wind_capacity=1,
    )


def test_hourly_wind_power_new_and_aged(peer, weather):
    run = peer("good_wind_npv")
    wind = wind_from_the_peers_curve(run, weather)
    np.testing.assert_allclose(wind["wind_power"], run.series["wind_MW"], atol=1e-5)
    twelfth_year = wind["lifetime_wind_power"][11] + run.problem["lifetime_solar_power"][11]
    np.testing.assert_allclose(twelfth_year, run.series["y12_generation_MW"], atol=1e-3)


@pytest.mark.parametrize("name", WITH_BATTERY)
def test_dispatch_objective_in_the_peers_windows(peer, name):
    run, total = peer(name), 0.0
    power, price = run.design["battery_power"], run.series["price_EUR_MWh"].to_numpy()
    generation = (run.series["wind_MW"] + run.series["pv_MW"]).to_numpy()

    for start in range(0, len(price), 110):
        window = slice(start, start + 110)
        sizes = power, power * run.design["battery_hours"], run.design["ramp_penalty"]
        market = {"grid_limit": 300, "peak_duty": {"settle": "year"}}
        case = made_case({"wind": generation[window]}, price[window], market, *sizes)
        program = case.program()

        def lopsided(plant, offset=program.offset, size=program.size):
            """The peer limits power inside the battery; we limit it at the terminals."""
            rows = offset(plant)
            limits = rows[: 4 * size].reshape(4, -1)
            limits[1], limits[3] = power / 0.98, power * 0.98
            return rows

        program.offset = lopsided
        total += linear_objective(case, Schedule(program, case.plant))
    assert total == pytest.approx(run.values["dispatch"]["objective_EUR"], rel=1e-6)


@pytest.mark.parametrize("name", WITH_BATTERY)
def test_battery_health_from_the_peers_state_of_charge(shared, peer, name):
    run = peer(name)
    level = (run.series["soc_MWh"] / run.series["soc_MWh"].max()).to_numpy()
    celsius = run.values["battery"]["mean_air_temperature_K"] - 273.15
    health, installs = hydesign_health(level, 1.0, 25, celsius, Battery())
    expected = pd.read_csv(shared / f"reference/sizing/health_{name}.csv.gz")
    assert installs == run.values["battery"]["from_series_file"]["install_hour"]
    np.testing.assert_allclose(health[expected["hour"]], expected["health_from_series_file"], atol=1e-5)


@pytest.mark.parametrize("name", ["good_solar_npv", "good_wind_npv"])
def test_xu_ageing_against_an_independent_implementation(shared, peer, weather, name):
    run = peer(name)
    expected = json.loads((shared / "reference/sizing/sensitivities.json").read_text())["designs"][name]
    ages = expected["xu_cycle_plus_calendar_ageing"]["battery_install_years"]
    celsius = run.values["battery"]["mean_air_temperature_K"] - 273.15
    ageing = run_alone(
        XuAgeing(axis=weather.axis, temperature=celsius, lifetime=25),
        state_of_charge=run.series["soc_MWh"],
        battery_energy=run.problem["battery_energy"],
    )
    np.testing.assert_allclose(ageing["battery_ages"][: int(ageing["n_batteries"].item())], ages, atol=0.1)


def hourly_health(run, daily):
    """The peer's health is stored once a day. Within a day it moves as the counted cycles start."""
    battery, hours = run.values["battery"], np.arange(25 * 8760)
    level = (run.series["soc_MWh"] / run.series["soc_MWh"].max()).to_numpy()
    ours, _ = hydesign_health(level, 1.0, 25, battery["mean_air_temperature_K"] - 273.15, Battery())
    within_day = ours - np.interp(hours, daily["hour"], ours[daily["hour"]])
    health = np.interp(hours, daily["hour"], daily["health"]) + within_day * (np.abs(within_day) < 1e-3)
    starts = lifetime_records(level, 25).step
    for install in battery["install_hour"][1:]:
        # Health rises in a straight line from the old battery's last cycle to the new one's first.
        last = starts[starts < install][-1]
        near = hours[last // 24 * 24 : install // 24 * 24 + 25]
        health[near] = np.interp(near, [last, install], health[near[[0, -1]]])
    return health


@pytest.mark.parametrize("name", WITH_BATTERY + WITHOUT_BATTERY)
def test_operation_costs_and_finance_given_the_peers_dispatch(shared, peer, weather, name):
    run = peer(name)
    wind, values = wind_from_the_peers_curve(run, weather), run.values
    health, ages = np.zeros(25 * 8760), []
    if name in WITH_BATTERY:
        health = hourly_health(run, pd.read_csv(shared / f"reference/sizing/health_{name}.csv.gz"))
        ages = values["battery"]["install_year"]
    operation = run_part(
        run.problem,
        "long_term",
        lifetime_wind_power=wind["lifetime_wind_power"],
        battery_flow=run.series["battery_MW"],
        battery_health=health,
    )
    np.testing.assert_allclose(operation["yearly_energy"], values["long_term"]["sold_by_year_MWh"], rtol=1e-4)
    # The peer makes the last four days of the life owe a whole week's duty; we do not.
    penalty = np.r_[operation["yearly_penalty"][:-1], values["long_term"]["penalty_by_year_EUR"][-1]]
    assert 0 <= penalty[-1] - operation["yearly_penalty"][-1] <= 3 * 2.55 * 300 * 81.4465 + 1e3
    costs = run_part(run.problem, "wind_costs", wind_aep=wind["wind_aep"]) | run_part(
        run.problem,
        "battery_costs",
        battery_ages=np.pad(ages, (0, 5 - len(ages))),
        battery_installed=np.arange(5) < len(ages),
    )
    yearly = {key: operation[key] for key in ("yearly_energy", "yearly_revenue")}
    finance = run_part(run.problem, "finance", **costs, **yearly, yearly_penalty=penalty)
    assert finance["capex"] == pytest.approx(values["finance"]["capex_EUR"], rel=1e-7)
    assert finance["npv"] == pytest.approx(values["finance"]["npv_EUR"], rel=1e-5)
    assert finance["lcoe"] == pytest.approx(values["finance"]["lcoe_EUR_MWh"], rel=1e-5)
    if values["finance"]["npv_EUR"] > 0:
        assert finance["irr"] == pytest.approx(values["finance"]["irr"], rel=1e-5)


@pytest.mark.parametrize("name", WITH_BATTERY)
def test_whole_model_with_its_own_dispatch(peer, name):
    run = peer(name)
    finance = run.values["finance"]
    # One program for the year earns more than the peer's windows, hence the wider upper limit.
    assert -0.02 <= run.problem["npv_over_capex"] - finance["npv_over_capex"] <= 0.04
    assert run.problem["lcoe"] == pytest.approx(finance["lcoe_EUR_MWh"], rel=0.007)
    assert run.problem["capex"] == pytest.approx(finance["capex_EUR"], rel=0.007)
    assert run.problem["aep"] == pytest.approx(1e3 * finance["aep_GWh"], rel=0.007)
    assert run.problem["battery_ages"][1] == pytest.approx(run.values["battery"]["install_year"][1], abs=1.5)
