"""Whole years in formats whose months come from different years, or whose irradiance lags its stamp."""

from pathlib import Path

import pandas as pd
import pvlib
import pytest
from numpy.testing import assert_allclose

from tests.readers.made_weather import load, made_year

PVLIB_DATA = Path(pvlib.__file__).parent / "data"


@pytest.mark.parametrize(
    ("name", "read_ghi"),
    [
        ("723170TYA.CSV", lambda file: pvlib.iotools.read_tmy3(file)[0]["ghi"]),
        ("12839.tm2", lambda file: [int(line[17:21]) for line in file.read_text().splitlines()[1:]]),
    ],
)
def test_typical_years(name, read_ghi):
    weather = load({"file": PVLIB_DATA / name}, site={})
    assert (weather.sun_times == pd.date_range("2001-01-01 05:30", periods=8760, freq="h", tz="UTC")).all()
    assert_allclose(weather.ghi, read_ghi(PVLIB_DATA / name))


def test_epw_in_the_south():
    year = made_year("2000-12-31 14:30", latitude=-33.9, longitude=151.2)
    header = ["LOCATION,Sydney,NSW,AUS,-,1,-33.9,151.2,10,6", *["COMMENTS,-"] * 6, "DATA PERIODS,1,1"]
    rows = [
        f"{1988 + t.month % 5},{t.month},{t.day},{t.hour + 1},60,?,{air},0,50,101000,0,0,0,{ghi},9999,9999,"
        f"0,0,0,0,90,{wind}" + ",0" * 13
        for t, wind, ghi, air in year.tz_convert("+10:00").itertuples()
    ]
    Path("site.epw").write_text("\n".join(header + rows))
    weather = load({"file": "site.epw"}, site={})
    assert (weather.sun_times == year.index).all()
    assert_allclose(weather.wind_speed[10], year["wind_speed_100m"])
    assert (weather.location.latitude, weather.standard_offset, weather.dni) == (-33.9, 10, None)


def test_open_meteo_with_irradiance():
    year = made_year("2020-12-31 22:30")
    columns = {
        "shortwave_radiation (W/m²)": year["ghi"],
        "wind_speed_100m (km/h)": 3.6 * year["wind_speed_100m"],
    }
    rows = pd.DataFrame(columns).shift(freq="90min").to_csv(date_format="%Y-%m-%dT%H:%M")
    header = "latitude,longitude,elevation,utc_offset_seconds,timezone\n50,10,200,3600,Europe/Berlin\n\n"
    Path("site.csv").write_text(header + rows, encoding="utf-8")
    weather = load({"file": "site.csv"}, site={})
    assert (weather.sun_times == year.index).all()
    assert_allclose(weather.wind_speed[100], year["wind_speed_100m"])
