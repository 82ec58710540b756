"""Whatever is in a table is used, reported as unused, or refused."""

import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.readers.angles import parse_angle
from hybrid_mdao.readers.site_list import read_site_list
from hybrid_mdao.readers.tables import read_table
from hybrid_mdao.readers.wind_rose_files import read_wind_rose
from tests.readers.reading import check, file_of, means, positions, site_area, with_warnings

LAYOUT = "name,x,y\nT1,300,150\nT2,1250,150\nT3,2600,900\nT4,100,100\n"


def layout(given):
    return positions(site_area({"circle": 6000}), layout=file_of(given))


@pytest.mark.parametrize("name", ["curve_de.csv", "curve_us_semi.csv"])
def test_thousands_marks_are_known_by_the_columns_other_values(name):
    power, warnings = with_warnings(read_table(file_of(name)).numbers, "power", unit="kW")
    assert power[3:6].tolist() == [750, 1250, 1900]
    assert "is read as 1250, not 1.25" in warnings


@pytest.mark.parametrize("separator", ",; ")
def test_thousands_marks_against_the_rest_of_the_file(separator):
    table = read_table(file_of("speed,power\n3.5,0\n6,750\n7,1.250\n".replace(",", separator)))
    assert table.numbers("power").tolist() == [0, 750, 1250]


def test_numbers_that_nothing_settles_are_refused_and_the_key_settles_them():
    with pytest.raises(InputError, match=r"1\.284 or 1284.*set decimal"):
        check("p_de.csv", time_zone="UTC")
    assert means(check("p_de.csv", time_zone="UTC", decimal="comma")) == [pytest.approx(1872, abs=0.5)]
    assert means(check("p_de.csv", time_zone="UTC", decimal="point")) == [pytest.approx(1.872, abs=5e-4)]


def test_the_quantitys_range_settles_them():
    table = read_table(file_of("speed\tx\n7.125\t1.250\n8.250\t2.500"))
    assert table.numbers("speed", unit="m/s").tolist() == [7.125, 8.25]
    with pytest.raises(InputError, match="thousands separator"):
        table.numbers("x", unit="m")


@settings(max_examples=300)
@given(
    values=st.lists(
        st.tuples(*[st.integers(-5000, 9_000_000) | st.integers(0, 3000)] * 2), min_size=2, max_size=6
    ),
    decimals=st.tuples(*[st.integers(0, 4)] * 2),
    marks=st.sampled_from(
        [(".", ""), (".", ","), (",", ""), (",", "."), (",", " "), (".", "'"), (",", "\u202f")]
    ),
    separator=st.sampled_from(",;\t|"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    title=st.sampled_from(["", "Site A\n", "# made in 2021\n\n"]),
    footer=st.sampled_from(["", "\nSource: the maker\n", "Total{0}1{0}2\n"]),
    ending=st.sampled_from(["\n", "\r\n"]),
)
def test_a_table_in_any_convention_reads_back_the_same_or_is_refused(
    values, decimals, marks, separator, encoding, title, footer, ending
):
    if separator == "," and marks[0] == ",":
        separator = ";"  # As spreadsheets do.

    def cell(value, places):
        text = f"{value:,.{places}f}".translate({ord("."): marks[0], ord(","): marks[1]})
        return f'"{text}"' if separator in text else text

    expected = np.array(values) / 10.0 ** np.array(decimals)
    rows = [[f"T{n}", *map(cell, row, decimals)] for n, row in enumerate(expected)]
    body = "".join(separator.join(row) + "\n" for row in [["name", "a", "b"], *rows])
    Path("table").write_bytes(
        (title + body + footer.format(separator)).replace("\n", ending).encode(encoding)
    )
    try:
        table = read_table(Path("table"))
        found = np.c_[table.numbers("a"), table.numbers("b")]
    except InputError as error:
        assert "thousands separator" in str(error)
    else:
        assert_allclose(found, expected)


@pytest.mark.parametrize(
    ("given", "warning"),
    [
        ("layout_hash.csv", ""),
        ("layout_phase.csv", ""),
        (LAYOUT + "Total,4250,1300", "line 6"),
        (LAYOUT + "Mean:,1062.5,325", "line 6"),
        (LAYOUT + ",1062.5,325", "line 6"),
        (LAYOUT + "# T5,10,10", "line 6"),
        (LAYOUT.replace("T2", "#T2"), "#T2 is read as a name"),
        ("x,y\n300,150\n1250,150\n#7,7\n2600,900\n100,100", "line 4"),
        (LAYOUT.replace("y\n", "y,hub height\n").replace("0\n", "0,90\n"), "not used: name, hub height"),
    ],
    ids=range(9),
)
def test_no_row_of_a_layout_is_lost_or_gained(given, warning):
    found, warnings = with_warnings(layout, given)
    assert found.tolist() == [[300, 1250, 2600, 100], [150, 150, 900, 100]]
    assert warning in warnings
    assert bool(warnings) == bool(warning)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("layout_last_blank.csv", "line 5: there is no value in column 'x'"),
        ("layout_first_blank.csv", "line 2: there is no value"),
        ("layout_tbd.csv", "line 3: 'tbd'"),
        ("name,x,y\nAlder,,\nBirch,1,2\nCedar,3,4", "line 2"),
        ("name,x,y\nAlder,1,2\nBirch,n/a,n/a\nCedar,3,4\nElm,5,6", "line 3"),
        ("name,x,y\nAlder,1,2\nBirch,3,4\nCedar,,", "line 4"),
        ("x,y\n500000,6000000\n", "km from the site"),
    ],
    ids=range(7),
)
def test_a_row_without_a_position_is_named(given, message):
    with pytest.raises(InputError, match=message):
        layout(given)


@pytest.mark.parametrize("name", ["hidden.xlsx", "about.xlsx", "curve_wrap.csv"])
def test_hidden_sheets_cover_sheets_and_wrapped_headers(name):
    assert read_table(file_of(name)).numbers("power").tolist() == [0, 4000, 4000]


def test_a_second_table_in_a_workbook_is_named_and_can_be_chosen():
    book = openpyxl.Workbook()
    for page, price in ((book.active, 1.125), (book.create_sheet("high"), 90)):
        for row in [("time (UTC)", "price"), *((f"2023-01-01 0{hour}:00", price) for hour in range(3))]:
            page.append(row)
    book.save("book.xlsx")
    first = check(Path("book.xlsx"))
    assert (means(first), "'high' are not" in first["warnings"][0]) == ([1.125], True)
    assert means(check(Path("book.xlsx"), sheet="High")) == [90]


def test_a_zipped_table():
    with zipfile.ZipFile("layout.zip", "w") as archive:
        archive.writestr("layout.csv", LAYOUT)
        archive.writestr("readme.txt", "Positions")
    assert layout(Path("layout.zip")).shape == (2, 4)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\x00", "old Excel workbook.*CSV or xlsx"),
        (b"GRIB\x00\x00\x00\x02", "GRIB.*NetCDF"),
        (b"PAR1\x15\x04\x00", "Parquet"),
        (b"  0\nSECTION\n  2\nHEADER\n", "DXF.*GeoJSON"),
        (b"<html><table><tr><td>1</td></tr></table>", "HTML"),
        (b'{"inputs": {"location": {}}}', "PVGIS's JSON.*CSV"),
    ],
)
def test_a_format_that_is_not_read_is_named(content, message):
    Path("data").write_bytes(content)
    with pytest.raises(InputError, match=message):
        check(Path("data"))


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("45°30'36\"N", 45.51),
        ("S 45° 30.6\u2032", -45.51),
        ("45 30 36 s", -45.51),
        ("-0:30:36", -0.51),
        ("45,51°", 45.51),
        ("45°61'N", np.nan),
        ("45.5 E", np.nan),
    ],
)
def test_angles(text, degrees):
    assert_allclose(parse_angle(text, "ns"), degrees)


def test_site_lists():
    assert list(read_site_list(file_of("sites_names_only.csv"))) == ["Kutch"]
    sites = read_site_list(file_of("sites_units.csv"))
    places = [
        [keys[f"site.{key}"] for key in ("latitude", "longitude", "altitude")] for keys in sites.values()
    ]
    assert (list(sites), places) == (["Kutch", "#2 Tamil Nadu"], [[23.54, 68.54, None], [8.33, 77.5, 680]])
    found = read_site_list(file_of("Site;Lat;Lon;Elevation (ft)\nA;10°30'S;20,5 W;1000"))
    assert found == {"A": {"site.latitude": -10.5, "site.longitude": -20.5, "site.altitude": 304.8}}
    assert list(read_site_list(file_of("name;weather\nNorth;a.csv\nSouth;b.csv"))) == ["North", "South"]
    with pytest.raises(InputError, match="Did you mean 'latitude'"):
        read_site_list(file_of("name,lattitude\nA,10"))


def test_calms_yield_nothing():
    rose = read_wind_rose(file_of("rose_calm.csv"), top_speed=60)
    assert rose.frequency.sum() == pytest.approx(0.95)
    assert (rose.frequency @ rose.speeds).sum() == pytest.approx(0.2 * (7 + 7 + 8) + 0.35 * 9, rel=1e-3)


def test_ranges_open_bins_and_empty_cells():
    rose, warnings = with_warnings(read_wind_rose, file_of("rose_ranges.csv"))
    assert (rose.speeds.tolist(), "'>15' is taken as 17.5" in warnings) == ([2.5, 7.5, 12.5, 17.5], True)
    assert_allclose(rose.frequency[0], [0.1, 0.05, 0.02, 0.03])
    assert_allclose(read_wind_rose(file_of("rose_blank.csv")).frequency[0], [0.1, 0.05, 0])
    text = "Sector,<10 kn,10-20 kn,Total\n315-45,20,30,50\n135-225,10,40,50\nAll,30,70,100"
    rose = read_wind_rose(file_of(text))
    assert_allclose([rose.directions, rose.speeds * 3600 / 1852], [[0, 180], [5, 15]])
    assert_allclose(rose.frequency, [[0.2, 0.3], [0.1, 0.4]])
    rose = read_wind_rose(file_of("direction,speed,frequency\n0°,4-6,0.5\n90°,6+,0.5"))
    assert (rose.directions.tolist(), rose.speeds.tolist()) == ([0, 90], [5, 7])


def test_a_heading_that_is_no_speed_is_refused():
    with pytest.raises(InputError, match="'nan' is not headed by a wind speed"):
        read_wind_rose(file_of("rose_nan.csv"))
