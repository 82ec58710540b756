"""The bundled weather and wake table against hydesign 1.7.0, with no other data."""

import pytest

import hybrid_mdao as hm
from cases.hydesign_table3 import TABLE_3, case_for, design_of

# hydesign 1.7.0 on its own 2012 weather, for each design of the paper's Table 3: LCoE, CAPEX and AEP.
HYDESIGN = [
    (18.4429, 160_036_316, 736_981),
    (19.9516, 219_827_167, 948_259),
    (19.8459, 306_101_560, 1_479_059),
    (18.9591, 284_654_237, 1_366_529),
    (20.4426, 175_844_384, 735_331),
    (23.2604, 256_305_997, 954_553),
]


@pytest.mark.parametrize(("row", "theirs"), list(zip(TABLE_3, HYDESIGN, strict=True)))
def test_each_design_scores_as_in_hydesign(row, theirs):
    site, objective, values, _ = row
    design = design_of(values)
    as_hydesign = {
        "site.weather.0.irradiance_timing": "instant",
        "wind.air_density": 1.225,
        "solar": {"loss": 0.1538275, "spectral_correction": False},
        "battery.ageing": "hydesign",
        "costs.battery_replacements": "in_capex",
        "costs.wind_variable_om": 1.35 * design["rated_power"] / 5,
        "costs.solar_land_use": 0.01226 / design["dc_ac_ratio"],
    }
    metrics = hm.evaluate(hm.load_case(case_for(site, objective, design), as_hydesign), save=False).metrics
    # Our wake table is the mean over directions, and loses up to a point less than HyDesign's.
    within = 0.017 if design["n_turbines"] else 0.007
    assert [metrics[name] for name in ("lcoe", "capex", "aep")] == pytest.approx(theirs, rel=within)
