"""The sizing study on several years, on other steps and in the south."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hybrid_mdao as hm
from tests.readers.made_weather import made_year, save


@pytest.fixture(scope="module")
def year():
    """The bundled good-wind year."""
    return pd.read_csv(hm.load_case("sizing").site.weather[0].file, index_col=0, parse_dates=True)


def case(*frames, timing="period_ending", **overrides):
    files = [save(frame, f"weather-{n}.csv") for n, frame in enumerate(frames)]
    weather = [{"file": file.absolute(), "time_zone": "UTC", "irradiance_timing": timing} for file in files]
    return hm.load_case("sizing", {"site.weather": weather, **overrides})


@pytest.mark.slow
def test_several_years_give_the_mean_and_the_spread(year):
    calm = year.assign(**{name: 0.9 * year[name] for name in year if name.startswith("WS")})
    calm.index = pd.date_range("2013", periods=len(year), freq="h")
    results = [hm.evaluate(case(frame), save=False) for frame in (year, calm)]
    alone = [result.metrics for result in results]
    both = hm.evaluate(case(year, calm, **{"finance.energy_uncertainty": 0.05}), "both")
    assert both.tables["years"]["weather_year"].tolist() == [2012, 2013]
    for name in ("aep", "npv"):
        high, low = (metrics[name] for metrics in alone)
        assert both.tables["years"][name].tolist() == pytest.approx([high, low])
        assert both.metrics[name] == pytest.approx((high + low) / 2)
    # Each year of a life is one of the two with equal chance, so the NPV is nearly normal.
    flows = [result.tables["cash_flows"]["discounted_cash_flow"] for result in results]
    deviation = np.linalg.norm(flows[0] - flows[1]) / 2
    for name, deviations in {"npv_p50": 0, "npv_p90": 1.2816}.items():
        assert both.metrics[name] == pytest.approx(
            both.metrics["npv"] - deviations * deviation, abs=0.08 * deviation
        )
    mean, spread = both.metrics["aep"], np.std([metrics["aep"] for metrics in alone], ddof=1)
    for horizon, years in {"1y": 1, "10y": 10, "life": 25}.items():
        deviation = np.hypot(spread / np.sqrt(years), 0.05 * mean)
        assert both.metrics[f"aep_p99_{horizon}"] == pytest.approx(mean - 2.32635 * deviation)
    assert both.tables["cash_flows"]["discounted_cash_flow"].sum() == pytest.approx(both.metrics["npv"])
    assert "NPV by weather year" in Path("both/report.html").read_text(encoding="utf-8")
    problem = hm.build_problem(case(year, calm))
    problem.setup()
    problem.run_model()
    objective = problem.driver.get_objective_values(driver_scaling=False)["npv_over_capex"]
    assert objective == pytest.approx(np.mean([metrics["npv_over_capex"] for metrics in alone]))


@pytest.mark.slow
def test_half_hour_steps_give_the_hourly_npv(year):
    halves = pd.concat([year.shift(freq="-30min"), year]).sort_index()
    hourly, half_hourly = (hm.evaluate(case(frame), save=False).metrics for frame in (year, halves))
    assert half_hourly["npv"] == pytest.approx(hourly["npv"], rel=0.005)


def test_a_mirrored_site_faces_north():
    energy = {}
    for latitude in (35, -35):
        site = {"site.latitude": latitude, "site.longitude": 10, "market.price": 50, "optimize": None}
        plant = {"design": {"solar_ac": 50}, "wind.shear_exponent": 0.14}
        problem = hm.build_problem(case(made_year(latitude=latitude), timing="instant", **site, **plant))
        problem.setup()
        default = problem.get_val("azimuth").item()
        for azimuth in range(0, 360, 30):
            problem.set_val("azimuth", azimuth)
            problem.run_model()
            energy[azimuth] = problem.get_val("solar_aep").item()
        assert max(energy, key=energy.get) == default == (180 if latitude > 0 else 0)
