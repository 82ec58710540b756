"""Whatever is done to a file, reading it ends in a result or an InputError."""

import json
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.readers.case_file import load_case
from hybrid_mdao.readers.data_check import describe_data_file
from hybrid_mdao.results.result import plain
from tests.readers.test_boundary import GEOJSON, KML

HOURS = range(1, 7)
SAMPLES = {
    "table": "time,ws_100,wd_100,ghi,temp (K)\n"
    + "".join(f"2021-03-28 0{h}:00Z,5.5,10,0,280\n" for h in HOURS),
    "prices": "MTU (CET);Price [EUR/MWh]\n"
    + "".join(f"13.03.2021 0{h}:00 - 0{h + 1}:00;4,5\n" for h in HOURS),
    "sam": "Latitude,Longitude,Time Zone\n35,-100,-6\nYear,Month,Day,Hour,GHI,Pres\n"
    + "".join(f"2012,1,1,{h},0,900\n" for h in HOURS),
    "srw": "1,a,b,c,2012,35,-100,9\nnote\nTemperature,Speed\nC,m/s\n80,80\n" + "4.5,12\n" * 6,
    "outline": "polygon,x,y\na,0,0\na,90,0\na,0,90\n",
    "geojson": GEOJSON,
    "kml": KML,
}
CASE = (
    "study: sizing\nsite: {latitude: 5, weather: [{file: case.yaml, time_zone: -6, columns: {a: ghi}}]}\n"
    "market: {grid_limit: 1e2, price: {time_of_day: {0: 1, '17:00': 2}}}\nwind: {loss: 5 %}\n"
)
PIECES = [*',;\t\n"-:./ 09eZ#%[]{}<>&*!?é²\x00', "", "nan", "inf", "1e999", "-999", "24", "null", "9" * 30]
EDITS = st.lists(st.tuples(st.integers(0, 999), st.integers(0, 12), st.sampled_from(PIECES)), max_size=3)


def damaged(text, edits):
    for position, length, piece in edits:
        start = position % (len(text) + 1)
        text = text[:start] + piece + text[start + length :]
    return text.encode()


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=100)
@given(edits=EDITS)
def test_data_files(name, edits):
    Path("data").write_bytes(damaged(SAMPLES[name], edits))
    try:
        findings = describe_data_file(Path("data"), {})
    except InputError as error:
        assert edits
        assert "data" in str(error)
    else:
        assert json.loads(json.dumps(findings, allow_nan=False)) == plain(findings)


@settings(max_examples=200)
@given(edits=EDITS)
def test_case_files(edits):
    Path("case.yaml").write_bytes(damaged(CASE, edits))
    with suppress(*([InputError] if edits else [])):
        assert load_case("case.yaml").market.grid_limit > 0
