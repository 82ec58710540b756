from dataclasses import replace

import numpy as np
import pvlib
import pytest

from hybrid_mdao import InputError
from hybrid_mdao.disciplines.solar.array import PVArray
from hybrid_mdao.disciplines.solar.rows import Rows
from hybrid_mdao.disciplines.solar.sky import sky_of
from hybrid_mdao.disciplines.wind.even_farm import even_farm_loss
from hybrid_mdao.disciplines.wind.generic_turbine import SPEEDS, generic_curves
from hybrid_mdao.disciplines.wind.hub_wind import HubWind
from hybrid_mdao.disciplines.wind.output import WindOutput
from hybrid_mdao.disciplines.wind.wake_surrogate import WakeSurrogate
from hybrid_mdao.readers.wake_table import BUNDLED_TABLE, read_wake_table
from hybrid_mdao.schema.plant import AgeingWind, WindResource
from hybrid_mdao.schema.solar import SizingSolar
from tests.support import run_alone


def hub(weather, height, **settings):
    return run_alone(HubWind(weather=weather, wind=WindResource(**settings)), hub_height=height)


@pytest.mark.parametrize("height", [5, 30, 100, 250])
def test_a_power_law_profile_is_recovered(weather, height):
    base = weather.wind_speed[50]
    profile = replace(weather, wind_speed={level: base * (level / 50) ** 0.2 for level in (10, 50, 100)})
    np.testing.assert_allclose(hub(profile, height)["hub_wind_speed"], base * (height / 50) ** 0.2)


def test_one_height_needs_a_shear_exponent(weather):
    single = replace(weather, wind_speed={50: weather.wind_speed[50]})
    with pytest.raises(InputError, match=r"wind\.shear_exponent"):
        hub(single, 120)
    np.testing.assert_allclose(
        hub(single, 120, shear_exponent=0.14)["hub_wind_speed"], weather.wind_speed[50] * 2.4**0.14
    )


def test_scaling_meets_the_long_term_mean(weather):
    assert hub(weather, 80, mean_speed={"speed": 7.5, "height": 80})[
        "hub_wind_speed"
    ].mean() == pytest.approx(7.5)


def test_density_is_that_of_the_standard_atmosphere(weather):
    """ISA at 1000 m: 8.5 degC and 1.1116 kg/m3."""
    place = replace(weather.location, altitude=900)
    problem = hub(replace(weather, location=place, air_temperature=np.full(weather.axis.size, 8.5)), 100)
    np.testing.assert_allclose(problem["air_density"], 1.1116, rtol=2e-4)
    np.testing.assert_allclose(
        problem["equivalent_wind_speed"] / problem["hub_wind_speed"], (1.1116 / 1.225) ** (1 / 3), rtol=1e-4
    )


@pytest.mark.parametrize("shift_share", [0, 0.5, 1])
def test_both_kinds_of_ageing_lose_the_prescribed_energy(weather, shift_share):
    settings = AgeingWind(ageing=[(0, 0), (1, 0.2), (30, 0.2)], ageing_shift_share=shift_share, loss=0.1)
    curve, speed = np.asarray(generic_curves(300.0)[0]), weather.wind_speed[100]
    problem = run_alone(
        WindOutput(axis=weather.axis, wind=settings, lifetime=25),
        farm_curve=curve,
        power_curve=curve,
        wind_capacity=1,
        equivalent_wind_speed=speed,
    )
    assert problem["wind_aep"] == pytest.approx(0.9 * np.interp(speed, SPEEDS, curve).sum())
    assert problem["lifetime_wind_power"][-1].sum() == pytest.approx(0.8 * problem["wind_aep"].item())
    in_a_gale = problem["lifetime_wind_power"][-1][(speed > 19) & (speed < 24)]
    np.testing.assert_allclose(in_a_gale, 0.9 * (1 - 0.2 * (1 - shift_share)), atol=5e-3)


def test_bundled_wake_table_is_what_the_engine_gives():
    table = read_wake_table()
    at = tuple(
        list(axis).index(node)
        for axis, node in [(table.specific_power, 270), (table.n_turbines, 16), (table.wind_density, 9)]
    )
    np.testing.assert_allclose(table.loss[at], even_farm_loss(270, 16, 9, n_directions=180), atol=1e-5)


def test_the_bundled_wake_table_reads_the_same_as_a_users_file():
    bundled, as_users = vars(read_wake_table()), vars(read_wake_table(BUNDLED_TABLE))
    for name in bundled.keys() - {"source"}:
        np.testing.assert_array_equal(bundled[name], as_users[name], strict=True)


@pytest.mark.parametrize("speeds", [(5, 5, 5), (5, 5, 9)])
def test_a_wake_table_with_a_missing_or_a_repeated_node_is_refused(tmp_path, speeds):
    rows = [f"300,{count},5,{speed},0.1" for count, speed in zip((2, 9, 9), speeds, strict=True)]
    rows += ["300,9,5,9,0.1"] if 9 not in speeds else []
    header = "specific_power,n_turbines,wind_density,wind_speed,wake_loss"
    (file := tmp_path / "table.csv").write_text("\n".join([header, *rows]))
    with pytest.raises(InputError, match=r"table\.csv: the rows do not form a full grid"):
        read_wake_table(file)


def test_a_query_outside_the_wake_table_is_an_error():
    with pytest.raises(InputError, match=r"wind_density = 40 is outside .* wind\.wake_table"):
        run_alone(
            WakeSurrogate(table=read_wake_table()),
            n_turbines=9,
            specific_power=300,
            wind_density=40,
            rated_power=4,
            power_curve=0.5,
        )


def test_made_dni_and_dhi_add_up_to_ghi(weather):
    sky = sky_of(weather)
    high = sky.zenith < 70
    np.testing.assert_allclose(
        (sky.dni * np.cos(np.radians(sky.zenith)) + sky.dhi)[high], sky.ghi[high], rtol=3e-3
    )


def test_the_sun_at_mid_interval_favours_neither_east_nor_west(weather):
    def west_over_east(data):
        array = PVArray(replace(data, dni=None, dhi=None), SizingSolar())
        return array.output(Rows(30, 270, None), 1).sum() / array.output(Rows(30, 90, None), 1).sum()

    assert west_over_east(weather) == pytest.approx(1, abs=0.08)
    assert west_over_east(replace(weather, sun_offset=0.0)) > 1.15


@pytest.mark.parametrize("tracking", [None, {"max_angle": 50}])
def test_pv_equals_the_model_chain_of_pvlib(weather, tracking):
    import pandas as pd

    array = PVArray(weather, SizingSolar(loss=0, tracking=tracking))
    sky, place = array.sky, weather.location
    mount = (
        pvlib.pvsystem.SingleAxisTrackerMount(0, 180, 50, backtrack=False)
        if tracking
        else pvlib.pvsystem.FixedMount(20, 180)
    )
    thermal = pvlib.temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"]["open_rack_glass_glass"]
    panel = pvlib.pvsystem.Array(
        mount, albedo=0.25, module_parameters=array.modules.module, temperature_model_parameters=thermal
    )
    chain = pvlib.modelchain.ModelChain(
        pvlib.pvsystem.PVSystem([panel], inverter_parameters=array.modules.inverter),
        pvlib.location.Location(place.latitude, place.longitude, altitude=place.altitude),
        spectral_model="sapm",
    )
    air = {"temp_air": weather.air_temperature[sky.lit], "wind_speed": weather.lowest_wind[1][sky.lit]}
    chain.run_model(
        pd.DataFrame({"ghi": sky.ghi, "dni": sky.dni, "dhi": sky.dhi, **air}, weather.sun_times[sky.lit])
    )
    expected = chain.results.ac.clip(lower=0).sum() / 219.657
    assert array.output(Rows(0 if tracking else 20, 180, None), 1).sum() == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("made_at", [0.0, -0.5])
def test_dni_made_with_the_sun_at_the_stamp_is_made_again(weather, made_at):
    made = sky_of(replace(weather, sun_offset=made_at))
    given = {"dni": np.zeros(weather.axis.size), "dhi": np.zeros(weather.axis.size)}
    given["dni"][made.lit] = 0.9 * made.dni
    given["dhi"][made.lit] = 0.9 * made.dhi + 0.1 * made.ghi
    expected = sky_of(weather).dni * (0.9 if made_at == weather.sun_offset else 1)
    np.testing.assert_allclose(sky_of(replace(weather, **given)).dni, expected)
