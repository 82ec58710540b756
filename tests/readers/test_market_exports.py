"""Prices as market operators publish them, and series of power."""

import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.readers.case_file import load_case
from hybrid_mdao.readers.plant_series import load_plant_series
from hybrid_mdao.readers.power_series import load_series
from hybrid_mdao.readers.prices import read_prices
from hybrid_mdao.schema.value_series import ValueFile
from tests.readers.made_weather import load
from tests.readers.reading import check, file_of, means, with_warnings


def prices(content, **keys):
    files = list(map(file_of, content)) if isinstance(content, list) else file_of(content)
    return read_prices(ValueFile(file=files, **keys))


def hours_round(day, minutes=60):
    return pd.date_range(day, periods=48 * 60 // minutes, freq=f"{minutes}min", tz="UTC")


def assert_reads_back(series, times):
    """Each sample's price is the number of its row."""
    assert_array_equal(series.axis.stamps.tz_convert("UTC"), times)
    assert_array_equal(series.values, np.arange(len(times)))


@pytest.mark.parametrize(
    ("name", "keys", "start", "steps", "mean"),
    [
        ("entsoe_pipe.csv", {}, "2023-06-13 22:00", 24, 21.5),
        ("entsoe_spring.csv", {}, "2023-03-25 23:00", 23, 21),
        ("entsoe_resaved.csv", {}, "2023-06-13 22:00", 12, 15.5),
        (
            "nordpool_nbsp.csv",
            {"time_zone": "Europe/Oslo", "columns": {"DK1": "price"}},
            "2023-06-13 22:00",
            24,
            22,
        ),
        ("nordpool_nbsp.csv", {"select": "DK1"}, "2023-06-13 22:00", 24, 22),
        ("energinet_hourutc.csv", {"columns": {"SpotPriceEUR": "price"}}, "2023-03-25 20:00", 12, 15.5),
        ("ercot_intervals.csv", {"time_zone": "America/Chicago"}, "2023-06-14 05:00", 96, 23.125),
        ("two_nodes.csv", {"select": "b hub"}, "2023-06-14 04:00", 6, 24.5),
        ("two_nodes.csv", {"select": {"pnode_id": 1}}, "2023-06-14 04:00", 6, 23.5),
        (["aemo_b.csv", "aemo_a.csv"], {}, "2023-01-31 13:00", 24, 55.5),
    ],
)
def test_samples(name, keys, start, steps, mean):
    series, warnings = with_warnings(prices, name, **keys)
    assert (series.axis.stamps[0], series.axis.size) == (pd.Timestamp(start, tz="UTC"), steps)
    assert (series.values.mean(), warnings) == (pytest.approx(mean), "")
    if isinstance(name, str):
        assert means(check(name, **keys)) == [mean]


def test_several_nodes_are_named():
    with pytest.raises(InputError, match=r"'pnode_name': 'A HUB', 'B HUB'.*select"):
        check("two_nodes.csv", columns={"total_lmp_da": "price"})


@pytest.mark.parametrize("minutes", [15, 60])
@pytest.mark.parametrize("day", ["2023-03-25", "2023-10-28"])
def test_entsoe_and_nord_pool_through_a_change_of_the_clocks(day, minutes):
    times = hours_round(day, minutes)
    starts, ends = (times.shift(n).tz_convert("Europe/Berlin") for n in (0, 1))
    entsoe = ['"MTU (CET/CEST)","Area","Sequence","Day-ahead Price (EUR/MWh)"']
    nord_pool = ["Delivery Start (CET);Delivery End (CET);NO1 Price (EUR);NO2 Price (EUR)"]
    for n, (start, end) in enumerate(zip(starts, ends, strict=True)):
        form = "%d/%m/%Y %H:%M:%S" + (" (%Z)" if start.hour in (1, 2) else "")
        span = f"{start.strftime(form)} - {end.strftime(form)}"
        entsoe += [f'"{span}","BZN|DE-LU","Sequence {k}","{n * k}.00"' for k in (1, 2)]
        nord_pool.append(f"{start:%d.%m.%Y %H:%M:%S};{end:%d.%m.%Y %H:%M:%S};5,5;{n},00")
    assert_reads_back(prices("\n".join(entsoe), select="Sequence 1"), times)
    assert_reads_back(prices("\n".join(nord_pool), select="NO2"), times)


@pytest.mark.parametrize("day", ["2023-03-11", "2023-11-04"])
def test_ercot_through_a_change_of_the_clocks(day):
    times = hours_round(day)
    rows = [
        f"{t:%m/%d/%Y},{t.hour + 1:02}:00,{hub},{n},{'Y' if t.to_pydatetime().fold else 'N'}"
        for n, t in enumerate(times.tz_convert("America/Chicago"))
        for hub in ("HB_NORTH", "HB_WEST")
    ]
    header = "DeliveryDate,HourEnding,SettlementPoint,SettlementPointPrice,DSTFlag\n"
    assert_reads_back(prices(header + "\n".join(rows), select="HB_WEST"), times)


def test_a_workbook_with_a_sheet_for_each_month():
    times, book = hours_round("2023-01-31 06:00"), openpyxl.Workbook()
    for n, t in enumerate(times.tz_convert("America/Chicago")):
        if t.hour == 0:
            page = book.create_sheet(f"{t:%b}")
            page.append(["Delivery Date", "Hour Ending", "Settlement Point", "Settlement Point Price"])
        page.append([f"{t:%m/%d/%Y}", f"{t.hour + 1:02}:00", "HB_WEST", n])
    book.save("ercot.xlsx")
    assert_reads_back(prices(Path("ercot.xlsx")), times)


def test_caiso_zipped_unsorted_and_with_the_parts_of_the_price():
    times = hours_round("2023-11-04")
    rows = [
        f"{t:%Y-%m-%dT%H:%M:%S}-00:00,{t:%Y-%m-%d},{t.hour + 1},TH_SP15,{kind},1,{n if kind == 'LMP' else -3}"
        for n, t in enumerate(times)
        for kind in ("MCC", "LMP")
    ]
    header = "INTERVALSTARTTIME_GMT,OPR_DT,OPR_HR,NODE,LMP_TYPE,POS,MW\n"
    with zipfile.ZipFile("oasis.zip", "w") as archive:
        archive.writestr("PRC_LMP.csv", header + "\n".join(np.random.default_rng(0).permutation(rows)))
    assert_reads_back(prices(Path("oasis.zip")), times)


def test_files_whose_step_changes_are_joined_and_a_gap_is_refused():
    half_hours = "SETTLEMENTDATE,RRP\n2023/01/31 22:30:00,10\n2023/01/31 23:00:00,20\n"
    assert prices([half_hours, "aemo_a.csv"]).values[:13].tolist() == [10] * 6 + [20] * 6 + [50]
    with pytest.raises(InputError, match="no gap or overlap"):
        prices([half_hours, "aemo_b.csv"])


def test_a_column_in_utc_serves_where_no_zone_is_given():
    text = "time,time_utc,price\n2023-01-13 01:00,2023-01-13 00:00,5\n2023-01-13 02:00,2023-01-13 01:00,5"
    for keys in ({}, {"time_zone": "Europe/Berlin"}):
        assert prices(text, **keys).axis.stamps[0] == pd.Timestamp("2023-01-13", tz="UTC")


def test_no_hint_shifts_the_data():
    with pytest.raises(InputError, match=r"Remove one\.$"):
        prices("time,price\n2023-06-01 00:00,1\n2023-06-01 01:00,2\n2023-06-01 01:00,3", time_zone="UTC")
    with pytest.raises(InputError, match="is -06:00"):
        prices("time,price\n2023-03-12 01:00,1\n2023-03-12 02:00,2", time_zone="America/Chicago")


def test_a_tariff_must_cover_the_day():
    with pytest.raises(InputError, match="no value from 10:00 to 17:00 or from 22:00 to 06:00"):
        prices("tariff_fromto.csv")
    with pytest.raises(InputError, match="overlaps"):
        prices("from,to,price\n06:00,18:00,90\n17:00,06:00,100")
    for first_end, second_end in (("17:00", "06:00"), ("16:59", "05:59")):
        daily = prices(f"from,to,price\n06:00,{first_end},90\n17:00,{second_end},100")
        assert daily.time_of_day == {"06:00": 90, "17:00": 100}


def test_power_in_each_form(year):
    weather, power = load(year), year["wind_speed_100m"]
    assert (load_series("500 kW", weather) == 0.5).all()
    daily = load_series({"time_of_day": {"08:00": 3, "20:00": 1}, "time_zone": "UTC"}, weather)
    assert daily[6:10].tolist() == [1, 1, 3, 3]
    halves = [(1e3 * half).rename("Load (kW)") for half in (power[4000:], power[:4000])]
    assert_allclose(load_series({"file": halves, "scale": 2}, weather), 2 * power)
    quarters = pd.Series(
        power.to_numpy().repeat(4) / 4, pd.date_range(power.index[0], periods=35040, freq="15min")
    )
    assert_allclose(load_series(quarters.rename("meter (MWh)"), weather), power)
    assert_allclose(load_series({"file": year.reset_index(drop=True), "column": "GHI"}, weather), year["ghi"])


def test_power_that_is_unclear_is_refused(year):
    weather, power = load(year), year["wind_speed_100m"].rename("load")
    wrong = [
        (year, "which column holds"),
        (-power, "cannot be negative"),
        (power.reset_index(drop=True)[:100], "wrong length"),
        ({"file": power.rename("load (kW)"), "scale": 0.001}, "Remove scale"),
        (power.mask(power.index == power.index[9], -999), "missing-value code"),
    ]
    for series, message in wrong:
        with pytest.raises(InputError, match=message):
            load_series(series, weather)


def test_a_plant_without_weather_takes_its_time_axis_from_its_series(year):
    profile = (year["ghi"] / 1e3).rename("electricity")
    header = "# Renewables.ninja Solar PV (Point API) - 50.000, 10.000 - Version: 1.3\n# Units: time in UTC\n"
    ninja = file_of(header + profile.tz_localize(None).to_csv())
    case = {
        "study": "sizing",
        "market": {"grid_limit": 1, "price": 40},
        "generators": {"pv": {"profile": ninja}},
    }
    case["design"] = {"pv_size": 1}
    found = load_plant_series(load_case(case))
    assert_array_equal(found.weather.axis.stamps, year.index)
    assert_allclose(found.series["generators.pv.profile"], profile)
    with pytest.raises(InputError, match="MW per MW"):
        load_plant_series(load_case(case, {"generators.pv.profile": 1e3 * profile}))


@settings(max_examples=60)
@given(
    day=st.sampled_from(["2023-01-04", "2023-03-25", "2023-10-28", "2024-02-28"]),
    form=st.sampled_from(
        ["%Y-%m-%d %H:%M", "%d.%m.%Y %H:%M", "%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d-%b-%y %H:%M"]
    ),
    zone=st.sampled_from([("UTC", "UTC"), ("CET", "Europe/Berlin"), ("UTC+5:30", "Asia/Kolkata")]),
    marks=st.sampled_from([(",", "."), (";", ","), ("\t", ","), ("\t", ".")]),
    minutes=st.sampled_from([15, 60]),
)
def test_prices_in_any_convention_read_back_the_same_or_are_refused(day, form, zone, marks, minutes):
    times = hours_round(day, minutes)
    columns = {
        f"Time ({zone[0]})": times.tz_convert(zone[1]).strftime(form),
        "Price": np.arange(len(times)) * 1.0,
    }
    try:
        series = prices(pd.DataFrame(columns).to_csv(index=False, sep=marks[0], decimal=marks[1]))
    except InputError as error:
        assert "Set date_order" in str(error)
    else:
        assert_reads_back(series, times)
