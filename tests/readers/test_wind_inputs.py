from math import gamma
from pathlib import Path

import numpy as np
import pytest

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.wind_rose import WindRose, speed_edges
from hybrid_mdao.readers.turbines import read_curves
from hybrid_mdao.readers.wind_rose_files import read_wind_rose
from hybrid_mdao.schema.turbine import TurbineSpec


def written(text):
    path = Path("table.csv")
    path.write_text(text.replace("|", "\n"))
    return path


@pytest.mark.parametrize(
    "text",
    [
        "direction,speed,frequency|0,6,0.1|0,9,0.2|90,6,0.3|90,9,0.4",
        "direction,speed,frequency|90,9,40|90,6,30|360,9,20|360,6,10",
        "Wind direction (deg);Wind speed (km/h);Frequency (%)|0;21,6;10|0;32,4;20|90;21,6;30|90;32,4;40",
        "direction,6,9|0,10,20|90,30,40",
        "direction,speed,frequency|N,6,0.1|N,9,0.2|E,6,0.3|E,9,0.4",
    ],
)
def test_binned_roses(text):
    rose = read_wind_rose(written(text))
    assert rose.directions.tolist() == [0, 90]
    np.testing.assert_allclose(rose.speeds, [6, 9])
    np.testing.assert_allclose(rose.frequency, [[0.1, 0.2], [0.3, 0.4]])


@pytest.mark.parametrize(
    ("columns", "values", "mean"), [("weibull_a,weibull_k", "8,2.5", 8 * gamma(1.4)), ("mean_speed", "7", 7)]
)
def test_sectors_keep_their_share_and_mean_speed(columns, values, mean):
    rows = "|".join(f"{90 * n},{10 * (n + 1)},{values}" for n in range(4))
    rose = read_wind_rose(written(f"direction,frequency,{columns}|{rows}"), top_speed=30)
    assert len(rose.directions) == 120
    assert rose.frequency[abs(rose.directions - 180) < 45].sum() == pytest.approx(0.3, rel=1e-4)
    assert rose.describe()["mean speed [m/s]"] == pytest.approx(mean, rel=1e-3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("direction,speed,frequency|0,6,4000|90,6,4760", "add up to 8760"),
        ("direction,speed,frequency|0,6,0.5|360,6,0.5", "line 3.*repeats an earlier bin"),
        ("direction,speed,frequency|0,6,1.1|90,6,-0.1", "line 3.*is negative"),
        ("sector,mean_speed,frequency|1,6,.25|2,6,.25|3,6,.25|4,6,.25", "sector numbers"),
    ],
)
def test_bad_roses(text, message):
    with pytest.raises(InputError, match=message):
        read_wind_rose(written(text))


def test_a_series_is_binned_round_north_and_leaves_out_storms():
    rose = WindRose.from_series(
        np.array([359, 2, 180, 90]), np.array([5.2, 5.6, 9, 40]), 10, speed_edges(25, 1)
    )
    assert (rose.frequency[0, 5], rose.frequency[18, 9], rose.frequency.sum()) == (0.5, 0.25, 0.75)
    assert rose.speeds[5] == pytest.approx(5.4)


def curves(text, **keys):
    return read_curves(TurbineSpec(rotor_diameter=100, hub_height=90, curve=written(text), **keys))


@pytest.mark.parametrize(
    "text",
    [
        "speed,power_mw,ct|4,0,0.8|12,2.5,0.4",
        "Wind speed (m/s),Power (kW),Ct (%)|4,0,80|12,2500,40",
        "ws,power,ct|12,2500000,40|4,0,80",
        "ws,power,ct|4,0,0.8|12,2500,0.4",
    ],
)
def test_turbine_curves_in_any_unit(text):
    power, thrust = curves(text)
    np.testing.assert_allclose([power.speeds, power.values, thrust.values], [[4, 12], [0, 2.5], [0.8, 0.4]])


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("speed,power_mw|4,0|12,2500", {}, "does not suit a rotor"),
        ("speed,power|4,0|12,100", {}, "does not suit a rotor"),
        ("speed,power_kw|4,0|12,2500", {"power_unit": "W"}, "contradicts"),
        ("speed,power|4,0|12,2.5|12,0", {}, "line 4.*twice"),
        ("speed,power,ct|4,0,0.8|12,2.5,0.4", {"thrust_coefficient": 0.7}, "has thrust already"),
    ],
)
def test_bad_turbine_curves(text, keys, message):
    with pytest.raises(InputError, match=message):
        curves(text, **keys)
