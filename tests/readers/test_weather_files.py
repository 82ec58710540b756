from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import collect_notes
from hybrid_mdao.readers.data_check import describe_data_file
from tests.readers.made_weather import PLACE, load, made_year, record, save

WIND = "wind_speed_100m"


def assert_same(weather, frame):
    assert (weather.axis.stamps == frame.index).all()
    assert_allclose(weather.wind_speed[100], frame[WIND], atol=1e-9)
    assert_allclose(weather.ghi, frame["ghi"], atol=1e-9)
    assert_allclose(weather.air_temperature, frame["air_temperature"], atol=1e-9)


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y-%m-%dT%H:%M:%SZ", "%Y/%m/%d %H:%M", "%d.%m.%Y %H:%M", "%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p"),
        *("%d-%b-%Y %H:%M:%S", "%B %d, %Y %H:%M", "%Y%m%d%H%M", "%Y%m%d%H", "%Y-%m-%d %H:%M:%S.%f%z"),
    ],
)
def test_date_spellings(year, spelling):
    days = year.iloc[: 24 * 14]
    assert (record(save(days, date_format=spelling), time_zone="UTC").axis.stamps == days.index).all()


def test_dates_in_other_columns_and_as_numbers(year):
    days = year.iloc[:72]
    times = days.index.tz_localize(None)
    forms = [
        {"Date": times.strftime("%Y-%m-%d"), "Time": times.strftime("%H:%M")},
        {"Year": times.year, "Month": times.month, "Day": times.day, "Hour": times.hour},
        {"time": (times - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)},
        {"time": (times - pd.Timestamp("1970-01-01")) // pd.Timedelta(seconds=1)},
    ]
    for columns in forms:
        assert (
            record(save(days.assign(**columns), index=False), time_zone="UTC").axis.stamps == days.index
        ).all()


def test_newest_first_in_local_time_with_daylight_saving(year):
    local = year.tz_convert("Europe/Berlin").tz_localize(None)
    for frame in (local, local[::-1]):
        weather = load(save(frame, sep=";", decimal=","), time_zone="europe/berlin")
        assert_same(weather, year)
        assert weather.standard_offset == 1


def test_dataframe_and_workbook(year):
    assert_same(load(year.tz_convert("Europe/Berlin")), year)
    year.iloc[:72].tz_localize(None).to_excel("weather.xlsx")
    read = record(Path("weather.xlsx"), time_zone=0)
    assert (read.axis.stamps == year.index[:72]).all()
    assert_array_equal(read.series["wind_speed", 100], year[WIND][:72])


def test_unknown_names_and_units_are_mapped(year):
    own = pd.DataFrame(
        {
            "V": year[WIND] * 3.6,
            "G [kW/m²]": year["ghi"] / 1e3,
            "L": year["air_temperature"] * 1.8 + 32,
            "dni": -999,
        }
    )
    columns = {"V": "wind_speed_100m (km/h)", "G": "ghi", "L": "air_temperature (F)", "dni": "ignore"}
    assert_same(load(own, columns=columns), year)


@pytest.mark.parametrize(("engine", "time"), [("scipy", "time"), ("h5netcdf", "valid_time")])
def test_era5(year, engine, time):
    xarray = pytest.importorskip("xarray", reason="needs the era5 extra")
    ending = made_year("2020-12-31 23:30")["ghi"].to_numpy()
    fields = {"u100": -0.6 * year[WIND], "v100": -0.8 * year[WIND], "t2m": year["air_temperature"] + 273.15}
    fields["ssrd"] = 3600 * ending
    grid = {time: year.index.tz_convert(None).to_numpy(), "latitude": [50.25, 50.0], "longitude": [10.0]}
    data = {name: (list(grid), np.outer(values, [0, 1])[:, :, None]) for name, values in fields.items()}
    xarray.Dataset(data, grid).to_netcdf("era5.nc", engine=engine)
    weather = load({"file": "era5.nc"})
    assert_same(weather, year.assign(ghi=ending))
    assert weather.sun_offset == -0.5
    assert_allclose(weather.wind_direction[100][year[WIND] > 0], np.degrees(np.arctan(0.75)))


def test_files_with_other_zones_steps_and_conventions_share_one_axis(year):
    wind = pd.DataFrame(
        {WIND: np.repeat(year[WIND].to_numpy(), 6) + np.tile([0, 0, 0, 0, 0, 0.6], len(year))},
        index=pd.date_range("2020-12-31 18:10", periods=6 * len(year), freq="10min"),
    )
    block = {"file": wind, "time_zone": "UTC-6", "irradiance_timing": "period_ending"}
    assert_same(load(block, year.drop(columns=WIND)), year.assign(**{WIND: year[WIND] + 0.1}))


def test_hours_that_a_zone_leaves_uncovered_come_from_the_other_end(year):
    block = {"file": year[[WIND]].tz_localize(None), "time_zone": -6}
    assert_array_equal(load(block, year.drop(columns=WIND)).wind_speed[100], np.roll(year[WIND], 6))


def test_other_years_are_matched_by_date_with_a_warning(year):
    leap = made_year("2020-01-01", 366)
    with collect_notes() as notes:
        weather = load(leap[[WIND]], year.drop(columns=WIND))
    assert_array_equal(weather.wind_speed[100], leap[WIND].drop(leap.loc["2020-02-29"].index))
    assert "different years" in notes.warnings[0]


def test_files_from_different_places(year):
    files = [
        save(year[[name]].assign(latitude=latitude, longitude=10), f"{name}.csv")
        for name, latitude in {"ghi": 50, WIND: 45}.items()
    ]
    with pytest.raises(InputError, match="556 km from the site"):
        load(*files, site={})


@pytest.mark.parametrize(("offset", "likely"), [(5.5, r"\+05:30"), (-8, "-08:00"), (1, r"\+01:00")])
def test_a_wrong_zone_is_named(year, offset, likely):
    local = year.tz_localize(None).shift(freq=pd.Timedelta(hours=offset))
    with pytest.raises(InputError, match=f"likely offset is {likely}"):
        load(local, time_zone="UTC")
    assert_same(load(local, time_zone=offset), year)


def test_the_wrong_hemisphere_is_refused(year):
    with pytest.raises(InputError, match="sign of the latitude"):
        load(year, site={**PLACE, "latitude": -50})


@pytest.mark.parametrize("minutes", [-30, 0, 30])
def test_unstated_irradiance_timing_is_found_from_the_sun(year, minutes):
    with collect_notes() as notes:
        weather = load(year.shift(freq=f"{minutes}min"), irradiance_timing=None)
    assert (weather.sun_times == year.index).all()
    assert "irradiance_timing" in notes.warnings[0]


def test_leap_years():
    leap = made_year("2020-01-01", 366)
    for frame in (leap, leap.drop(leap.loc["2020-02-29"].index), leap.loc[:"2020-12-30"]):
        assert_same(load(frame), frame)


def test_a_typical_year_with_hours_1_to_24():
    frame = made_year("2001-01-01 00:30")
    times = frame.index
    parts = {
        "year": 1990 + times.month * 7 % 12,
        "month": times.month,
        "day": times.day,
        "hour": times.hour + 1,
    }
    weather = load(save(frame.assign(**parts), index=False), time_zone="UTC", irradiance_timing=None)
    assert (weather.sun_times == times).all()
    assert_array_equal(weather.ghi, frame["ghi"])


def test_steps():
    assert load(made_year(minutes=5)[["ghi"]]).axis.hours == pytest.approx(8760)
    assert load(made_year(minutes=180), longest_step=3).axis.size == 2920
    with pytest.raises(InputError, match="needs 1 h or less"):
        load(made_year(minutes=180))


def test_several_years_in_one_file_or_in_many(year):
    frame = made_year("2018-12-31", 1 + 365 + 366 + 3)
    weather = load(frame)
    for part, name in zip(weather.years(), ("2019", "2020"), strict=True):
        assert_same(part, frame.loc[name])
    apart = load(year, frame.loc["2019"])
    assert apart.year_sizes == (8760, 8760)
    assert_same(apart.years()[1], year)
    assert_same(load(year.loc[:"2021-06"], year.loc["2021-07":]), year)


def test_short_gaps_are_filled_and_reported(year):
    frame = year.assign(wind_direction_100m=350.0)
    frame.iloc[99:104, 0] = [2, np.nan, np.nan, np.nan, 10]
    frame.iloc[200:202, 3] = [np.nan, 20]
    with collect_notes() as notes:
        weather = load(frame.drop(frame.index[500]))
    assert_allclose(weather.wind_speed[100][99:104], [2, 4, 6, 8, 10])
    assert weather.wind_speed[100][500] == pytest.approx(year[WIND].iloc[[499, 501]].mean())
    assert weather.wind_direction[100][200] == pytest.approx(5)
    assert "2021-01-05 04:00 to 2021-01-05 06:00" in notes.warnings[0]


def changed(frame, rows, value):
    frame = frame.copy()
    frame.loc[rows, WIND] = value
    return frame


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda y: y.drop(y.loc["2021-03-04"].index), "no rows from 2021-03-04 00:00 to 2021-03-04 23:00"),
        (lambda y: changed(y, "2021-03-04", np.nan), "no values from 2021-03-04 00:00 to 2021-03-04 23:00"),
        (lambda y: changed(y, "2021-03-04 05:00", -999), "2021-03-04 05:00 is a missing-value code"),
        (lambda y: changed(y, "2021-03-04 05:00", -3), "2021-03-04 05:00 is impossible"),
        (lambda y: y.loc[:"2021-11"], "to 2021-11-30 23:00, which is less than a year"),
        (lambda y: pd.concat([y, y.iloc[[5]]]), "2021-01-01 05:00 comes twice"),
        (lambda y: y.tz_localize(None), "Set time_zone"),
        (lambda y: y.rename(columns={WIND: "wind speed"}), "what height"),
        (lambda y: y.rename(columns={WIND: "ws_100 (bft)"}), "no known unit.*columns"),
        (lambda y: y.assign(**{WIND: 3.6 * y[WIND]}), "too high for m/s"),
        (lambda y: y.assign(ghi=y["ghi"] / 1e3), "its unit is not W/m2"),
    ],
)
def test_refusals(year, spoil, message):
    with pytest.raises(InputError, match=message):
        load(spoil(year))


def test_day_or_month_first_is_asked_for(year):
    file = save(year.iloc[:72], date_format="%m/%d/%Y %H:%M")
    with pytest.raises(InputError, match="Set date_order"):
        record(file, time_zone="UTC")
    assert record(file, time_zone="UTC", date_order="month_first").axis.stamps[-1] == year.index[71]


def test_check_shows_clock_units_and_assumptions(year):
    days = year.iloc[:200].tz_localize(None).assign(air_temperature=283.15)
    found = describe_data_file(save(days), {"time_zone": "UTC", **PLACE})
    assert (found["rows"], found["from"], found["step [h]"]) == (200, "2021-01-01 00:00:00+00:00", 1)
    assert "read in K: 10 to 10 degC" in found["columns"]["air_temperature"]
    assert any("is in m/s" in note for note in found["assumptions"])
    with pytest.raises(InputError, match="Did you mean 'time_zone'"):
        describe_data_file(save(days), {"timezone": "UTC"})
