"""Models wired by hand from public names, arrays and DataFrames give their closed forms."""

from dataclasses import replace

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


def steady(weather, speed):
    """The site's weather, with one wind speed at every height and hour."""
    return replace(weather, wind_speed={height: np.full(8760, speed) for height in weather.wind_speed})


def test_weather_from_arrays_gives_the_closed_form():
    stamps = pd.date_range("2023", periods=8760, freq="h", tz="UTC")
    speeds = {10.0: np.full(8760, 5.0), 40.0: np.full(8760, 10.0)}
    weather = parts.Weather(parts.TimeAxis(stamps, 1.0), parts.Location(55, 8), wind_speed=speeds)
    problem = run_alone(parts.HubWind(weather=weather, wind={"air_density": 1.225}), hub_height=90)
    np.testing.assert_allclose(problem["equivalent_wind_speed"], 15)


def test_sizing_from_a_dataframe():
    """100 MW of turbines in a steady gale fill a connection of 70 MW all their life."""
    stamps = pd.date_range("2023", periods=8760, freq="h", tz="UTC")
    speed = 16 + np.sin(np.arange(8760))
    frame = pd.DataFrame({"time": stamps, "wind_speed_50m": 0.9 * speed, "wind_speed_100m": speed})
    weather = parts.load_weather({"latitude": 55, "longitude": 8, "weather": [{"file": frame}]})
    blocks = {"market": {"grid_limit": "70000 kW"}, "design": {"n_turbines": 20}, "costs": {"land_cost": 1e6}}
    blocks["wind"] = {"air_density": 1.225}
    problem = run_alone(parts.SizingGroup(weather=weather, price=np.full(8760, 40.0), **blocks))
    np.testing.assert_allclose(problem["yearly_revenue"], 70 * 8760 * 40)
    assert problem["shared_capex"] == pytest.approx(70 * 169_940 + 1e6 * 100 / 7)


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
    # The wind is from the south, so no turbine stands in another's wake.
    assert problem["power"] == pytest.approx(
        4 * 0.95 * 0.5 * 0.5 * 1.225 * np.pi * 40**2 * 10**3 / 1e6, rel=1e-4
    )


def test_wave_devices_far_apart_do_not_interact():
    sea = {"significant_height": 2, "modal_frequency": 0.2, "direction": 270}
    one, two = (parts.WaveArrayGroup(n_devices=count, water_depth=8, sea_states=[sea]) for count in (1, 2))
    alone = run_alone(one, x=[0], y=[0])["power"]
    assert run_alone(two, x=[0, 0], y=[0, 5000])["power"] == pytest.approx(2 * alone, rel=2e-3)


def test_a_hybrid_layout_in_a_gale_gives_its_rating(weather):
    turbine = TURBINE | {"cut_in": 3, "rated_speed": 10, "cut_out": 30}
    blocks = {"wind": {"turbine": turbine, "wake": "eddy_viscosity", "loss": 0.1}, "solar": {}, "market": {}}
    blocks["design"] = {"n_turbines": 12, "solar_dc": 20}
    region = parts.Region(shapely.Polygon(SQUARE))
    problem = run_alone(parts.HybridLayoutGroup(weather=steady(weather, 22.0), region=region, **blocks))
    assert problem["wind_aep"] == pytest.approx(0.9 * 12 * 3.5 * 8760)
    assert problem["aep"] == pytest.approx(problem["wind_aep"] + problem["solar_aep"])


def test_a_codesign_of_a_row_in_a_gale(weather):
    layout = {"region": parts.Region(shapely.Polygon(SQUARE)), "substation": np.array([300.0, 0])}
    layout |= {"points": np.array([[300.0, 1000, 1700, 2400], [300.0] * 4]), "direction_step": 30}
    blocks = {"market": {"grid_limit": 15}, "design": {"n_turbines": 4, "block_x": 1300, "block_y": 1500}}
    problem = run_alone(
        parts.CodesignGroup(weather=steady(weather, 18.0), price=weather.price, **layout, **blocks)
    )
    assert problem["cable_length"] == pytest.approx(300 + 3 * 700)
    np.testing.assert_allclose(problem["yearly_revenue"], 15 * weather.price.sum())


def test_a_land_mix_is_less_firm_at_a_higher_availability():
    case = hm.load_case("land-mix")
    weather, blocks = parts.load_weather(case.site), case.model_dump(include={"wind", "solar"})
    levels = ({"level": level, "slicing": "month"} for level in (0.3, 0.6))
    groups = (parts.LandMixGroup(weather=weather, area=0.4, availability=level, **blocks) for level in levels)
    often, surely = (run_alone(group)["firm_energy"].item() for group in groups)
    assert 0 < surely < often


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
