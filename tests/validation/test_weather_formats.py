"""Real files of each format, against their own first rows and against pvlib's readers."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pvlib import iotools

from hybrid_mdao.common.notes import collect_notes
from hybrid_mdao.readers.hydesign import convert_hydesign
from hybrid_mdao.readers.yaml_text import parse_yaml
from hybrid_mdao.schema.costs import Costs
from tests.readers.made_weather import load, record

# Where the sun stands for the first row in UTC; a wind height; that row's speed, temperature and pressure.
FIRST_ROWS = {
    "srw_two_heights.srw": ("2012-01-01 07:30", 100, 13.54, 4.7, 0.88 * 101325),
    "srw_from_nasa_power.srw": ("2012-01-01 07:30", 80, 16.072, 10.256, 0.886 * 101325),
    "wtk_v2_utc.csv": ("2012-01-01 00:30", 100, 14.74, 11.23, 89350),
    "wtk_v2_local.csv": ("2012-01-01 06:30", 100, 13.08, 3.07, 90090),
    "wtk_bc_hrrr.csv": ("2015-01-01 00:00", 80, 2.35, -9.28, 89810),
    "wtk_alaska.csv": ("2019-01-01 00:00", 100, 10.1, -4, 95660),
    "nsrdb_psm3.csv": ("2012-01-01 06:30", 2, 1.8, -1, 90000),
    "nsrdb_psm3_tmy.csv": ("2008-01-01 08:30", 2, 3.4, -1, 95000),
    "nsrdb_psm4_utc.csv": ("2012-01-01 00:30", 2, 7.3, 8.1, 89300),
    "nsrdb_psm4_30min.csv": ("2023-01-01 07:00", 2, 3, -1.2, 78000),
    "sam_csv_from_nasa_power.csv": ("2012-01-01 06:30", 10, 3.448, -0.689, 90267.9),
    "tmy3.csv": ("1988-01-01 05:30", 10, 6.2, 10, 99300),
    "tmy2.tm2": ("1962-01-01 05:30", 10, 6.7, 20, 101700),
    "pvgis_tmy.epw": ("2018-01-01 00:11", 10, 0.7, 2.04, 99870),
    "pvgis_tmy.csv": ("2001-01-01 00:11", 10, 0.75, 2.04, 99870),
    "pvgis_hourly.csv": ("2016-01-01 00:10", 10, 1.43, 3.44, None),
    "open_meteo_web_export.csv": ("2022-12-31 00:00", 100, 10.15, -7.4, 95990),
}


@pytest.fixture
def formats(shared):
    return shared / "data" / "formats"


@pytest.mark.parametrize("name", FIRST_ROWS)
def test_first_row(formats, name):
    time, height, speed, temperature, pressure = FIRST_ROWS[name]
    read = record(formats / name)
    lowest = {key[0]: read.series[key][0] for key in sorted(read.series, reverse=True)}
    sun = read.axis.stamps[0] + pd.Timedelta(hours=read.sun_offset)
    assert sun.round("min") == pd.Timestamp(time, tz="UTC")
    found = (read.series["wind_speed", height][0], lowest["air_temperature"], lowest.get("pressure"))
    assert found == pytest.approx((speed, temperature, pressure))


@pytest.mark.parametrize(
    ("name", "reader"),
    [
        ("tmy3.csv", iotools.read_tmy3),
        ("nsrdb_psm4_30min.csv", iotools.read_nsrdb_psm4),
        ("nsrdb_psm3_tmy.csv", iotools.read_nsrdb_psm4),
        ("pvgis_tmy.csv", iotools.read_pvgis_tmy),
    ],
)
def test_irradiance_equals_pvlibs(formats, name, reader):
    theirs, ours = reader(formats / name)[0], record(formats / name)
    for quantity in ("ghi", "dni", "dhi"):
        assert_array_equal(ours.series[quantity, 0], theirs[quantity])


def test_utc_and_local_wind_toolkit_give_the_same_series(formats):
    utc, local = (record(formats / f"wtk_v2_{clock}.csv") for clock in ("utc", "local"))
    assert (utc.axis.stamps[6:] == local.axis.stamps[:-6]).all()
    assert len(utc.series) == 30
    for key, values in utc.series.items():
        assert_array_equal(values[6:], local.series[key][:-6])


def test_the_two_pvgis_formats_agree(formats):
    epw, table = record(formats / "pvgis_tmy.epw"), record(formats / "pvgis_tmy.csv")
    assert_allclose(epw.series["ghi", 0], table.series["ghi", 0][:200])


def test_srw_rows_belong_to_the_nsrdb_rows(shared):
    solar, wind = sorted((shared / "data" / "hybrid").glob("33.209*_2012*"))
    with collect_notes() as notes:
        weather = load({"file": wind}, {"file": solar}, site={})
    assert list(weather.wind_speed) == [80]
    assert_array_equal(weather.wind_speed[80], pd.read_csv(wind, skiprows=5, header=None)[2])
    assert weather.ghi.sum() / 1e3 == pytest.approx(2035, abs=0.5)
    assert (weather.lowest_wind[0], weather.standard_offset, notes.warnings) == (2, -7, [])


def test_hydesigns_own_files(shared):
    folder = shared / "data" / "sizing"
    for file in folder.glob("year_*/*good_solar*"):
        weather = load(file, site={"latitude": 23.54, "longitude": 68.54}, time_zone="UTC")
        assert_allclose(weather.air_temperature, pd.read_csv(file)["temp_air_1"] - 273.15)
    converted = convert_hydesign(folder / "hpp_pars.yml")
    costs = Costs(**parse_yaml(converted.text, "case")["costs"])
    # Its prices are the paper's, but for the battery's, which are four times as high.
    differing = {
        name: value / getattr(Costs(), name) for name, value in costs if value != getattr(Costs(), name)
    }
    assert differing == {f"battery_{part}_cost": 4 for part in ("energy", "power", "plant", "control")}
    assert {"inflation", "price_H2", "era5_zarr"} < set(converted.unused)
