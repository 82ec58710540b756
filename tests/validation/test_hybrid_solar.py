"""PV, flicker and string mismatch beside SAM, recomputed shadow maps and PVMismatch."""

import json
from dataclasses import replace

import numpy as np
import pytest

from hybrid_mdao.disciplines.solar.array import PVArray
from hybrid_mdao.disciplines.solar.flicker import FlickerIntegral, flicker_loss
from hybrid_mdao.disciplines.solar.flicker_map import flicker_map
from hybrid_mdao.disciplines.solar.mismatch import string_power
from hybrid_mdao.disciplines.solar.rows import Rows
from hybrid_mdao.readers.weather_files import load_weather
from hybrid_mdao.schema.site import WeatherSite
from hybrid_mdao.schema.solar import FlickerSettings, HybridSolar

PLACES = {"high": "36.334_-119.769", "low": "33.209_-108.283"}


def reference(shared, name):
    return json.loads((shared / f"reference/hybrid/{name}.json").read_text())


@pytest.fixture(scope="module", params=PLACES)
def place(request, shared):
    file = shared / f"data/hybrid/{PLACES[request.param]}_psmv3_60_2012.csv"
    return request.param, load_weather(WeatherSite(weather=[file]))


def trackers(weather, backtrack=False):
    settings = HybridSolar(tracking={"max_angle": 45, "backtrack": backtrack}, loss=0.140757)
    return PVArray(weather, settings)


@pytest.mark.parametrize("mode", ["no_backtracking", "backtracking"])
def test_pv_energy_and_row_shading_match_pvwatts(shared, place, mode):
    known, array = reference(shared, "pv_gcr"), trackers(place[1], mode == "backtracking")
    theirs = known[place[0]][mode]["pvwatts_v8"]
    ours = np.array(
        [50 * array.output(Rows(0.0, 180.0, gcr), 1.2).clip(max=1 / 1.2).sum() for gcr in known["gcr"]]
    )
    np.testing.assert_allclose(ours, theirs["aep_mwh"], rtol=0.02)
    np.testing.assert_allclose(100 * (1 - ours / ours[0]), theirs["gcr_loss_pct"], atol=1.5)


def test_flicker_matches_the_recomputed_maps(shared, place):
    """Those are of black shadows from a rotor that faces north, within 560 m, and 280 m to the south."""
    theirs, weather = reference(shared, "flicker")[place[0]]["recomputed_true_projection"], place[1]
    settings = FlickerSettings(shaded_light=0, reach=560)
    flicker = flicker_map(weather, 70, 87.5, trackers(weather).irradiance(Rows(0.0, 180.0, 0.1)), settings)
    window = flicker.loss[:, flicker.centres > -280]
    assert window.mean() == pytest.approx(theirs["map_mean"], rel=0.1)
    west = window[flicker.centres < 0].sum() / window.sum()
    assert west == pytest.approx(theirs["share_west_of_tower"], abs=0.02)
    integral = FlickerIntegral.of(replace(flicker, loss=flicker.loss * (flicker.centres > -280)))
    layouts = reference(shared, "layouts")["cases"]
    for name in ("circular/baseline", "irregular/baseline", "irregular/probe_a"):
        x, y = np.array(layouts[name]["x_m"]), np.array(layouts[name]["y_m"])
        corners = np.reshape(layouts[name]["solar"]["bounds_m"], (2, 2))
        ours = flicker_loss(x, y, np.ones(50), *corners.mean(0), *np.ptp(corners, axis=0), integral)
        assert 100 * ours["flicker_loss"] == pytest.approx(theirs["plant_loss_pct"][name], rel=0.15)


def test_string_power_matches_pvmismatch():
    """Watts from PVMismatch 4.1 on curves of 2001 points, by suns and by shaded modules."""
    known = {
        1.0: [3212.8, 2882.7, 2552.5, 2222.4, 1892.2, 1562.1, 1231.9, 901.8, 571.8, 275.3, 267.1],
        0.2: [583.7, 523.6, 463.5, 403.5, 343.4, 283.3, 223.3, 163.2, 103.2, 43.2, 32.2],
    }
    for suns, theirs in known.items():
        np.testing.assert_allclose(string_power(10, 0.1, suns), theirs, atol=2e-4 * theirs[0])
