"""Weather from providers, masts and lidars."""

import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.wind_rose import WindRose
from hybrid_mdao.readers.series.columns import meaning_of
from hybrid_mdao.readers.text import read_text
from hybrid_mdao.readers.wind_records import load_wind_record
from hybrid_mdao.schema.site import WeatherSite
from tests.readers.made_weather import load, made_year, record
from tests.readers.reading import SAMPLES, check, file_of, means, with_warnings


def test_nasa_power_states_its_place_and_clock():
    weather = load({"file": SAMPLES / "nasa_power_year.csv.gz"}, site={})
    assert vars(weather.location) == {"latitude": -2, "longitude": 37, "altitude": 1600}
    assert weather.sun_times[0] == pd.Timestamp("2023-01-01 00:30", tz="UTC")
    first_day = "\n".join(read_text(SAMPLES / "nasa_power_year.csv.gz").split("\n")[:37])
    local = record(file_of(first_day.replace("in UTC", "in LST").replace("0,6.2,", "0,-999,", 1)))
    assert local.axis.stamps[0] == pd.Timestamp("2022-12-31 22:00", tz="UTC")
    assert local.series["wind_speed", 50][1] == pytest.approx(6.2)


def test_renewables_ninja():
    found = check(
        "# Renewables.ninja Wind (Point API) - 52.000, -4.000 - Version: 1.3 - License: CC BY-NC 4.0\n"
        "# Units: time in UTC, local_time in Europe/London, electricity in kW, wind_speed in m/s\n"
        '# {"units": {"time": "UTC"}, "params": {"lat": "52.1", "lon": "-4.2", "height": "80"}}\n'
        "time,local_time,electricity,wind_speed\n"
        "2019-06-01 00:00,2019-06-01 01:00,0.5,7.0\n2019-06-01 01:00,2019-06-01 02:00,0.6,8.0\n"
    )
    assert (found["latitude"], found["longitude"], found["from"]) == (52.1, -4.2, "2019-06-01 00:00:00+00:00")
    assert found["columns"]["wind_speed (m/s)"].startswith("wind_speed at 80 m")


def test_solaranywhere():
    found = check("solaranywhere_tmy3.csv")
    assert [found[key] for key in ("format", "time_zone", "latitude", "longitude")] == [
        "TMY3",
        "-05:00",
        44,
        -73,
    ]
    assert any(line.startswith("dni") for line in found["columns"].values())


def test_open_meteo_downloaded_in_summer(year):
    rows = year[["wind_speed_100m"]].to_csv(date_format="%Y-%m-%dT%H:%M")
    header = "latitude,longitude,elevation,utc_offset_seconds,timezone\n50,10,200,7200,Europe/Berlin\n\n"
    weather = load({"file": file_of(header + rows)}, site={})
    assert (weather.standard_offset, weather.axis.stamps[0]) == (
        1,
        pd.Timestamp("2020-12-31 22:00", tz="UTC"),
    )


def test_era5_zipped_and_at_three_hours():
    xarray = pytest.importorskip("xarray")
    year = made_year("2020-12-31 23:30")[::3]
    stamps = year.index.tz_localize(None) + pd.Timedelta("30min")
    grid = {"valid_time": stamps.to_numpy(), "latitude": [50.0], "longitude": [10.0]}
    parts = {
        "accum": {"ssrd": 3600 * year["ghi"]},
        "instant": dict.fromkeys(("u100", "v100"), year["wind_speed_100m"]),
    }
    with zipfile.ZipFile("download.nc", "w") as archive:
        for name, part in parts.items():
            variables = {key: (tuple(grid), values.to_numpy()[:, None, None]) for key, values in part.items()}
            archive.writestr(f"{name}.nc", bytes(xarray.Dataset(variables, grid).to_netcdf(engine="scipy")))
    weather = load({"file": Path("download.nc")}, site={}, longest_step=3)
    assert (weather.sun_times == year.index).all()
    assert_allclose(weather.ghi, year["ghi"])
    assert_allclose(weather.wind_speed[100], 2**0.5 * year["wind_speed_100m"])


@pytest.mark.parametrize(
    ("name", "meaning"),
    [
        ("spd80mn", ("wind_speed", 80, None)),
        ("dir78ms (deg)", ("wind_direction", 78, "deg")),
        ("speed 80 m a [m/s]", ("wind_speed", 80, "m/s")),
        ("40m wind speed (m/s)", ("wind_speed", 40, "m/s")),
        ("horizontal wind speed (m/s) at 99m", ("wind_speed", 99, "m/s")),
        ("ch1_anem_59.50m_n_avg_m/s", ("wind_speed", 59.5, "m/s")),
        ("p2m (millibars)", ("pressure", 2, "millibars")),
        *((name, None) for name in ("spd80mnstd", "spd80mmax", "ch1_anem_60m_n_sd_m/s", "rh2m", "p50")),
        *((name, None) for name in ("vertical wind speed (m/s) at 99m", "40m wind speed dispersion (m/s)")),
    ],
)
def test_the_names_of_sensors(name, meaning):
    found = meaning_of(name)
    assert (found and (found.quantity, found.height, found.unit)) == meaning


def test_masts():
    assert means(check("toa5.dat", time_zone="UTC"))[:2] == [7.5, 6.5]
    assert means(check("mast_names.csv", time_zone="UTC"))[:2] == [8, 7]
    gappy = check("mast_gap.csv", time_zone="UTC")
    assert gappy["columns"]["spd80mn"].endswith("mean 8, coverage 66.7%")
    assert "no rows from 2023-06-15 00:00" in gappy["warnings"][0]


def test_windographer_with_two_booms():
    file = file_of(
        "Created 1/2/2024 by Windographer 4.0\n\nLatitude = S 33.5\nLongitude = W 70.25\nElevation = 520 m\n"
        "Time stamps indicate the beginning of the time step.\n\n"
        "Date/Time\tSpeed 80 m A [m/s]\tSpeed 80 m B [m/s]\tSpeed 80 m A SD [m/s]\tDirection 78 m [°]\n"
        "2023-01-01 00:00\t7.0\t8.0\t0.5\t10\n2023-01-01 00:10\t9999\t6.0\t0.5\t20\n"
    )
    found = check(file, time_zone="-04:00")
    assert [found[key] for key in ("latitude", "longitude", "altitude")] == [-33.5, -70.25, 520]
    assert record(file, time_zone="-04:00").series["wind_speed", 80].tolist() == [7.5, 6]


def wind_record(file):
    return load_wind_record(WeatherSite(weather={"file": file, "time_zone": "UTC"}))


def test_a_rose_from_a_mast_weights_the_months_equally():
    times = pd.date_range("2021-01-01", "2022-02-28 23:00", freq="h")
    mast = pd.DataFrame({"Spd80mN": 1.0 * times.month, "Dir78mS": 30.0 * (times.month - 1)}, times)
    mast.loc["2021-03-05":"2021-03-28", "Spd80mN"] = -999
    weather, warnings = with_warnings(wind_record, mast.drop(mast.loc["2021-07-01":"2021-07-20"].index))
    rose = WindRose.from_series(
        weather.wind_direction[78], weather.wind_speed[80], 30, np.arange(13) + 0.5, weather.step_weights
    )
    assert_allclose(rose.frequency, np.eye(12) / 12)
    assert f"coverage of {1 - 44 / 424:.1%}" in warnings
    with pytest.raises(InputError, match="Give a longer record"):
        wind_record(SAMPLES / "mast_gap.csv")


def test_a_real_logger_file(shared):
    file = shared / "data/real/brightwind_toa5_2016_05_06.csv.gz"
    raw = pd.read_csv(file, skiprows=[0, 2, 3], index_col=0, parse_dates=True)
    weather, warnings = with_warnings(wind_record, file)
    ended = raw.index - pd.Timedelta("10min")
    monthly = raw[["Spd80mN", "Spd80mS"]].mean(axis=1).groupby(ended.month).mean()
    assert weather.step_weights @ weather.wind_speed[80] == pytest.approx(monthly[[5, 6]].mean())
    assert "other 2 months only" in warnings
    assert len(check(file, time_zone="UTC")["columns"]) == 11


def test_a_failed_anemometer_or_vane_costs_no_rows():
    times = pd.date_range("2021-01-01", periods=240, freq="h")
    mast = pd.DataFrame({"Spd80mN": 8.0, "Spd40mN": 7.0, "Dir78mS": 90.0, "Dir38mS": 80.0}, times)
    mast.loc[times[120:], ["Spd40mN", "Dir78mS"]] = np.nan
    weather, warnings = with_warnings(wind_record, mast)
    assert (list(weather.wind_speed), "40 m has only 50%" in warnings) == ([80], True)
    assert weather.direction_near(80).tolist() == [90] * 120 + [80] * 120
