"""Models wired by hand from public names, arrays and DataFrames give what their cases give."""

import numpy as np
import openmdao.api as om
import pandas as pd
import pytest
import shapely

import hybrid_mdao as hm
from hybrid_mdao import parts
from tests.support import run_alone

SQUARE = [[0, 0], [2600, 0], [2600, 2400], [0, 2400]]
TURBINE = {"rotor_diameter": 120, "hub_height": 100, "rated_power": 3.5}
X, Y = [300.0, 900, 1500, 2100], [300.0, 500, 200, 600]


def scored(example, overrides):
    problem = hm.build_problem(hm.load_case(example, overrides | {"optimize": None}))
    problem.setup()
    problem.run_model()
    return problem


def test_weather_from_arrays_gives_the_closed_form():
    stamps = pd.date_range("2023", periods=8760, freq="h", tz="UTC")
    speeds = {10.0: np.full(8760, 5.0), 40.0: np.full(8760, 10.0)}
    weather = parts.Weather(parts.TimeAxis(stamps, 1.0), parts.Location(55, 8), wind_speed=speeds)
    problem = run_alone(parts.HubWind(weather=weather, wind={"air_density": 1.225}), hub_height=90)
    np.testing.assert_allclose(problem["equivalent_wind_speed"], 15)


def test_sizing_from_a_dataframe():
    case = hm.load_case("sizing")
    frame = pd.read_csv(case.site.weather[0].file)
    clock = {"time_zone": "UTC", "irradiance_timing": "period_ending"}
    weather = parts.load_weather(case.site.model_dump() | {"weather": [{"file": frame, **clock}]})
    blocks = {"market": {"grid_limit": "90000 kW"}, "design": {"n_turbines": 20, "solar_ac": 30}}
    blocks["costs"] = {"land_cost": 1e6}
    problem = run_alone(parts.SizingGroup(weather=weather, price=weather.price, **blocks))
    assert problem["npv"] == pytest.approx(scored("sizing", blocks)["npv"], rel=1e-12)


def test_own_generation_through_dispatch_and_finance(weather):
    """A steady 10 MW at a flat price, with no battery and nothing to pay for but the connection."""
    plant = om.Group()
    market = {"price": np.full(8760, 40.0), "market": {"grid_limit": 8}}
    plant.add_subsystem("operation", parts.OperationGroup(weather=weather, **market), promotes=["*"])
    plant.add_subsystem("economics", parts.EconomicsGroup(finance={"tax_rate": 0}), promotes=["*"])
    plant.set_input_defaults("grid_limit", 8)
    problem = run_alone(plant, wind_power=10, lifetime_wind_power=10)
    annuity = (1 - 1.06**-25) / 0.06
    assert problem["npv"] == pytest.approx(8 * 8760 * 40 * annuity - 8 * 169_940)


def test_a_floating_farm():
    turbine = {"rotor_diameter": 80, "hub_height": 80, "efficiency": 0.5}
    energy = parts.FarmEnergy(
        n_turbines=4,
        turbine=parts.load_turbine(turbine | {"cut_in": 3, "rated_speed": 11.5, "cut_out": 25}),
        wake=parts.wake_model("jensen3d"),
        rose=parts.WindRose(np.array([180.0]), np.array([10.0]), np.ones((1, 1))),
        loss=0.05,
    )
    problem = run_alone(
        parts.FloatingWindGroup(energy=energy, water_depth=200, shore_distance=32e3), x=X, y=Y
    )
    expected = scored("floating-wind", {"design": {"x": X, "y": Y}})["cost_per_power"]
    assert problem["cost_per_power"] == pytest.approx(expected)


def test_a_wave_array():
    sea = {"significant_height": 2, "modal_frequency": 0.2, "direction": 270}
    group = parts.WaveArrayGroup(n_devices=2, water_depth=8, sea_states=[sea])
    expected = scored("wave-array", {"design": {"x": [5, 20], "y": [5, 9]}})["power"]
    assert run_alone(group, x=[5, 20], y=[5, 9])["power"] == pytest.approx(expected)


def test_a_hybrid_layout(weather):
    blocks = {"wind": {"turbine": TURBINE, "wake": "eddy_viscosity"}, "solar": {}, "market": {}}
    blocks["design"] = {"n_turbines": 12, "solar_dc": 20}
    region = parts.Region(shapely.Polygon(SQUARE))
    problem = run_alone(parts.HybridLayoutGroup(weather=weather, region=region, **blocks))
    expected = scored("hybrid-layout", blocks | {"site.boundary": SQUARE, "site.exclusions": []})
    assert problem["aep"] == pytest.approx(expected["aep"])


def test_a_codesign(weather):
    expected = scored("codesign", {"optimize": None, "design.n_turbines": 20})
    case = hm.load_case("codesign", {"design.n_turbines": 20})
    blocks = case.model_dump(include={"market", "wind", "solar", "design"})
    blocks["design"] |= {name: expected[name].item() for name in ("block_x", "block_y")}
    ground = {"region": parts.Region(shapely.Polygon(case.site.boundary.polygon)), "direction_step": 5}
    ground |= {"points": np.array([expected["x"], expected["y"]]), "substation": np.array([1500.0, 0])}
    problem = run_alone(parts.CodesignGroup(weather=weather, price=weather.price, **ground, **blocks))
    assert problem["npv"] == pytest.approx(expected["npv"])


def test_a_land_mix():
    case = hm.load_case("land-mix")
    blocks = case.model_dump(include={"wind", "solar", "availability"})
    problem = run_alone(parts.LandMixGroup(weather=parts.load_weather(case.site), area=0.4, **blocks))
    assert problem["firm_energy"] == pytest.approx(hm.run(case, save=False).metrics["firm_energy"])


@pytest.mark.parametrize(
    ("wire", "message"),
    [
        (lambda _: parts.EconomicsGroup(costs={"land_cots": 1}), "costs: land_cots: .* 'land_cost'"),
        (lambda _: parts.Region(shapely.Point(0, 0)), "Polygon"),
        (
            lambda w: run_alone(parts.OperationGroup(weather=w, price=np.ones(24), market={"grid_limit": 1})),
            "a price for each",
        ),
        (lambda _: hm.register_wake_model("mine", parts.wake_model("jensen")), "the class itself"),
    ],
)
def test_bad_wiring_names_the_cause(weather, wire, message):
    with pytest.raises(hm.InputError, match=message):
        wire(weather)
