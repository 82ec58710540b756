import gzip
from pathlib import Path

import pandas as pd
import pytest

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.readers.tables import read_table

CLEAN = "Speed (m/s),Power (kW),Temp (°C)\n3.5,0,-1.25\n4,1250.5,2\n12.25,3000,3\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
FORMS = {
    "clean": CLEAN.encode(),
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    "gzip": gzip.compress(CLEAN.encode()),
    "semicolons": EUROPEAN,
    "sep line": "sep=;\n" + EUROPEAN,
    "thousands dots": EUROPEAN.replace("1250", "1.250").replace("3000", "3.000"),
    "thousands commas": CLEAN.replace("1250.5", '"1,250.5"').replace("3000", '"3,000"'),
    "tabs": CLEAN.replace(",", "\t"),
    "tabs and decimal commas": EUROPEAN.replace(";", "\t"),
    "capitals": CLEAN.upper(),
    "spaces": CLEAN.replace(",", " , ").replace("\n", "  \n"),
    "title": "Turbine A, measured 2021\nSerial,1234\n\n" + CLEAN,
    "legend": CLEAN + "\nSource: the maker\n",
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "unit row": "Speed,Power,Temp\nm/s,kW,°C\n" + CLEAN.split("\n", 1)[1],
    "unit suffixes": "speed_m_s,power_kw,temp_c\n" + CLEAN.split("\n", 1)[1],
    "spaced thousands": CLEAN.replace("3000", "3 000"),
    "units twice": "speed_m_s,power_kw,temp_c\nm/s,kW,C\n" + CLEAN.split("\n", 1)[1],
    "typographic minus": CLEAN.replace("-", "\u2212"),
}


def table(content):
    Path("table").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table(Path("table"))


def assert_clean(read):
    assert read.numbers("speed", unit="m/s").tolist() == [3.5, 4, 12.25]
    assert read.numbers("power", unit="MW") == pytest.approx([0, 1.2505, 3])
    assert read.numbers("temp", unit="K") == pytest.approx([271.9, 275.15, 276.15])


@pytest.mark.parametrize("form", FORMS)
def test_each_saved_form_gives_the_clean_values(form):
    assert_clean(table(FORMS[form]))


def test_a_header_of_numbers_under_a_title():
    rose = table("Site A,mast,north\ndirection,5,8\nN,25,0\nE,0,75")
    assert (rose.columns, rose.numbers("8").tolist()) == (["direction", "5", "8"], [0, 75])


def test_workbook_and_dataframe():
    Path("clean.csv").write_text(CLEAN, encoding="utf-8")
    frame = pd.read_csv("clean.csv")
    frame.to_excel("book.xlsx", index=False, startrow=2, startcol=1)
    assert_clean(read_table(Path("book.xlsx")))
    assert_clean(read_table(frame))


@pytest.mark.parametrize(
    "text", ["f (%)\n12.5\n87.5", "f\n12.5%\n87.5 %", "f_pct\n12,5\n87,5", "f\n.125\n.875"]
)
def test_percent(text):
    assert table(text).numbers("f", unit="").tolist() == [0.125, 0.875]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2\nx,3\n4,5", "line 3: 'x' in column 'a' is not a number"),
        ("a,b\n1,2\n3,4\n1,2,3", "line 4: 3 values under 2"),
        ("a,A\n1,2\n3,4", "both give a"),
        ('a,b\n"1,500",2\n"2,500",3', "decimal comma or a thousands separator"),
        ("a (furlong),b\n1,2", "'furlong' is not a unit"),
        ("a,b\n", "holds no data"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a text file"),
        (b"PK\x03\x04 broken", "not a readable workbook"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        table(text).numbers("a", unit="m")


def test_size_limits_hold_after_unpacking(monkeypatch):
    with pytest.raises(InputError, match="limit of 2,000,000 rows"):
        table(b"1\n" * 2_000_001)
    monkeypatch.setattr("hybrid_mdao.readers.text.MAX_FILE_BYTES", 1000)
    with pytest.raises(InputError, match="limit of 1,000 bytes"):
        table(gzip.compress(b"1,2\n" * 1000))
