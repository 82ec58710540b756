from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import collect_notes
from hybrid_mdao.readers.prices import load_prices
from hybrid_mdao.schema.market import Market
from tests.readers.made_weather import load, save

HOURLY = np.random.default_rng(1).normal(50, 40, 8760).round(2)


@pytest.fixture
def site(year):
    return load(year)


def prices(price, weather):
    return load_prices(Market(grid_limit=1, price=price), weather)


def export(times, minutes, values):
    """In the manner of a European market operator."""
    starts = times.tz_convert("Europe/Brussels").tz_localize(None)
    ends = starts + pd.to_timedelta(minutes, unit="min")
    spans = starts.strftime("%d.%m.%Y %H:%M") + " - " + ends.strftime("%d.%m.%Y %H:%M")
    return pd.DataFrame({"MTU (CET/CEST)": spans, "Day-ahead Price [EUR/MWh]": values, "Currency": "EUR"})


def test_constant(site):
    assert (prices("4.5e1", site) == 45).all()


def test_time_of_day(site):
    daily = prices({"time_of_day": {"17:30": 90, 21: 30}}, site)
    assert daily[15:21].tolist() == [30, 60, 90, 90, 90, 30]
    summer = prices({"time_of_day": list(range(24)), "time_zone": "Europe/Berlin"}, site)
    assert (summer[0], summer[24 * 180]) == (1, 2)
    Path("day.csv").write_text("Hour;Price (ct/kWh)\n0;3,5\n12;8\n")
    assert prices({"file": "day.csv", "time_zone": "UTC"}, site)[11:13].tolist() == [35, 80]


def test_quarter_hours_in_local_time(site):
    times = pd.date_range("2021-01-01", periods=4 * 8760, freq="15min", tz="UTC")
    table = export(times, 15, np.repeat(HOURLY, 4) + np.tile([-3, 1, 0, 2], 8760))
    assert_allclose(prices(str(save(table, index=False)), site), HOURLY, atol=1e-9)


def test_a_blank_row_for_the_skipped_hour_and_a_change_of_step(site, year):
    quarters = pd.date_range(year.index[8000], periods=4 * 760, freq="15min")
    skipped = pd.DataFrame({"MTU (CET/CEST)": ["28.03.2021 02:00 - 28.03.2021 03:00"]})
    hours = export(year.index[:8000], 60, HOURLY[:8000])
    parts = [hours[:2065], skipped, hours[2065:], export(quarters, 15, np.repeat(HOURLY[8000:], 4))]
    assert_array_equal(prices(save(pd.concat(parts), index=False), site), HOURLY)


def test_prices_follow_the_period_that_the_weather_stands_for(year):
    ending = load(year.shift(freq="30min").shift(freq="30min"), irradiance_timing="period_ending")
    assert_array_equal(prices(pd.Series(HOURLY, year.index, name="price"), ending), HOURLY)


def test_prices_of_another_year_go_by_date(site):
    series = pd.Series(HOURLY / 1e3, pd.date_range("2023", periods=8760, freq="h"), name="spot (USD/kWh)")
    with collect_notes() as notes:
        assert_allclose(prices({"file": series, "time_zone": "+01:00"}, site), np.roll(HOURLY, -1))
    assert "different years" in notes.warnings[0]


def test_refusals(site, year):
    naive = pd.DataFrame({"north": HOURLY, "south": 1.0}, year.index.tz_localize(None))
    wrong = [
        ({"file": naive}, "Set time_zone"),
        ({"file": naive, "time_zone": "UTC"}, "which column holds the price"),
        ({"file": naive[["north"]], "time_zone": "Europe/Berlin"}, "2021-03-28 02:00 does not exist"),
        ({"file": naive[["north"]][:900], "time_zone": "UTC"}, "less than a year"),
        (None, "Set market.price"),
    ]
    for price, message in wrong:
        with pytest.raises(InputError, match=message):
            prices(price, site)
    assert (prices({"file": naive, "time_zone": "UTC", "columns": {"south": "price"}}, site) == 1).all()
