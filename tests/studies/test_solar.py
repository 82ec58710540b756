"""One PV chain for every study."""

import json

import numpy as np
import pandas as pd
import pvlib
import pytest

import hybrid_mdao as hm
from hybrid_mdao import parts
from hybrid_mdao.disciplines.solar.array import PVArray
from hybrid_mdao.disciplines.solar.rows import Rows
from hybrid_mdao.schema.solar import SizingSolar
from tests.support import run_alone, solved

SETTINGS = [
    {"model": "pvwatts", "tracking": {"backtrack": False}, "bifacial": True},
    {"model": "sandia", "tracking": None},
]


@pytest.mark.slow
@pytest.mark.parametrize("solar", SETTINGS, ids=["pvwatts", "sandia"])
def test_the_same_array_gives_the_same_power_in_every_study(solar):
    site = hm.load_case("sizing").site.model_dump()
    common = {f"site.{key}": value for key, value in site.items()} | {"optimize": None, "design.tilt": 12}
    common |= {f"solar.{key}": value for key, value in solar.items()} | {"solar.loss": 0.1}
    sized = {"design.solar_ac": 20, "design.dc_ac_ratio": 1.25, "design.azimuth": 180, "solar.gcr": 0.4}
    layout = {"design.solar_dc": 25, "design.dc_ac_ratio": 1.25, "design.gcr": 0.4}
    sizing, hybrid = (
        solved(hm.load_case("sizing", common | sized)),
        solved(hm.load_case("hybrid-layout", common | layout)),
    )
    np.testing.assert_allclose(hybrid["solar_yield"], sizing["solar_yield"], atol=1e-9)
    assert hybrid["solar_aep"] == pytest.approx(sizing["solar_aep"] * (1 - hybrid["flicker_loss"]), rel=1e-4)
    codesign = solved(hm.load_case("codesign", common | sized))
    np.testing.assert_allclose(codesign["solar_yield"], sizing["solar_yield"], atol=1e-9)


def test_a_tracker_that_does_not_backtrack_is_shaded_only_at_low_sun(weather):
    array = PVArray(weather, SizingSolar(tracking={"backtrack": False}))
    crowded, alone = (array.output(Rows(0, 180, gcr), 1.3)[array.sky.lit] for gcr in (0.4, 0.01))
    high, low = array.sky.zenith < 30, (array.sky.zenith > 72) & (array.sky.dni > 200)
    assert crowded[high].sum() / alone[high].sum() > 0.98
    assert crowded[low].sum() / alone[low].sum() < 0.75


def test_modules_age_before_the_inverters_clip(weather):
    output = parts.SolarOutput(axis=weather.axis, ageing=[(0, 0.1), (30, 0.1)])
    problem = run_alone(output, solar_ac=10, dc_ac_ratio=2, solar_yield=np.tile([0.2, 0.8], 4380))
    assert problem["lifetime_solar_power"][-1, :2] == pytest.approx([3.6, 10])


def test_the_bifacial_gain_is_that_of_pvlibs_infinite_sheds(weather):
    def energy(bifacial):
        array = PVArray(weather, SizingSolar(model="pvwatts", bifacial=bifacial, temperature_coefficient=0))
        return array.sky, array.output(Rows(20, 180, 0.4), 1.0).sum()

    (sky, two_sided), (_, one_sided) = energy(True), energy(False)
    light = pvlib.bifacial.infinite_sheds.get_irradiance(
        20, 180, sky.zenith, sky.azimuth, 0.4, 1.5, 2.3 / 0.4, sky.ghi, sky.dhi, sky.dni, 0.2, bifaciality=0.7
    )
    gain = np.nansum(light["poa_global"]) / np.nansum(light["poa_front"]) - 1
    assert two_sided / one_sided - 1 == pytest.approx(gain, rel=0.1)


def test_the_loss_chart_runs_from_the_irradiance_to_the_output(weather):
    result = hm.evaluate("sizing", save=False)
    energy = result.tables["energy"].set_index("item")["energy"]
    irradiance = PVArray(weather, SizingSolar()).irradiance(Rows(15, 180, None))
    assert energy["PV"] == pytest.approx(140 * irradiance.sum() / 1000)
    assert energy["PV system losses"] == pytest.approx(-0.14 * energy["PV":"Module heat"].sum())
    assert -0.2 < energy["Module heat"] / energy["PV"] < -0.05


@pytest.mark.parametrize("model", ["sandia", "pvwatts"])
def test_a_measured_year(shared, model):
    """The rating is fitted to the total, as in the reference, so this checks the shape over time."""
    known = json.loads((shared / "reference/sites/measured_pv.json").read_text())
    given, folder = known["inputs"], shared / "data/sites"
    file = {"file": folder / given["weather"], "irradiance_timing": given["irradiance_timing"]}
    weather = parts.load_weather(
        {key: given[key] for key in ("latitude", "longitude", "altitude")} | {"weather": [file]}
    )
    output = PVArray(weather, SizingSolar(model=model)).output(
        Rows(given["tilt"], given["azimuth"], None), 1.0
    )
    measured = pd.read_csv(folder / given["measured"], index_col=0, parse_dates=True)["ac_power_w"]
    table = pd.DataFrame({"ours": output, "measured": measured.reindex(weather.axis.stamps)}).dropna()
    months = table.groupby(table.index.month).sum()
    error = months["ours"] * table["measured"].sum() / table["ours"].sum() - months["measured"]
    figures = table.corr().iloc[0, 1], np.sqrt((error**2).mean()) / months["measured"].mean()
    assert figures[0] > known["hourly_correlation"] - 0.002
    if model == "sandia":  # The reference is a record of that model.
        assert figures[1] == pytest.approx(known["monthly_rms_over_mean"], abs=0.002)
