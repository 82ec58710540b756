from dataclasses import replace

import numpy as np
import openmdao.api as om
import pandas as pd
import pvlib
import pytest

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.disciplines.solar import flicker_map as maps
from hybrid_mdao.disciplines.solar.flicker import BlockFlicker, FlickerIntegral, flicker_loss
from hybrid_mdao.disciplines.solar.flicker_map import flicker_map
from hybrid_mdao.disciplines.solar.mismatch import run_losses, string_power
from hybrid_mdao.schema.solar import FlickerSettings
from tests.support import run_alone

DIAMETER, HUB = 80.0, 90.0
BLACK = FlickerSettings(shaded_light=0)
X, Y = np.array([[-260.0, -90, 120, 270, 30, -250], [-40, -210, -190, 60, 220, 170]])
BLOCK = {"block_x": 10.0, "block_y": 5.0, "block_width": 300.0, "block_height": 200.0}


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(maps, "cache_folder", lambda name: tmp_path / name)


def at(weather, latitude):
    return replace(weather, location=replace(weather.location, latitude=latitude))


def some_days(weather, every=61):
    return np.where(np.arange(weather.axis.size) // 24 % every == 20, weather.ghi, 0.0)


def looked_up(flicker, x=X, y=Y, **changes):
    block = {name: np.array([value]) for name, value in (BLOCK | changes).items()}
    return float(
        flicker_loss(x, y, np.ones(len(x)), **block, integral=FlickerIntegral.of(flicker))["flicker_loss"]
    )


def traced(weather, weights, points):
    """Follows a ray from each point to the sun past all turbines at once, so overlaps count once."""
    place, lost, width = weather.location, 0.0, DIAMETER / 32
    east, north = points[0] - X[:, None], points[1] - Y[:, None]
    for minutes in (-22.5, -7.5, 7.5, 22.5):
        times = weather.sun_times[weights > 0] + pd.Timedelta(minutes=minutes)
        sun = pvlib.solarposition.get_solarposition(times, place.latitude, place.longitude, place.altitude)
        angles = np.radians(
            [sun["apparent_elevation"], sun["azimuth"], weather.wind_direction[100][weights > 0]]
        )
        for elevation, azimuth, wind, weight in zip(*angles, weights[weights > 0], strict=True):
            if elevation <= 0:
                continue
            sin, cos, rise = np.sin(azimuth), np.cos(azimuth), np.tan(elevation)
            height = -(east * sin + north * cos) * rise
            tower = ((np.abs(east * cos - north * sin) < width / 2) & (height > 0) & (height < HUB)).any(0)
            way = -(east * np.sin(wind) + north * np.cos(wind)) / np.cos(azimuth - wind)
            side = (east + way * sin) * np.cos(wind) - (north + way * cos) * np.sin(wind)
            from_hub = side + 1j * (way * rise - HUB)
            turbine, point = np.nonzero(np.abs(from_hub) < DIAMETER / 2 + 1)
            turned = from_hub[turbine, point, None] * np.exp(-1j * np.radians(np.arange(0, 360, 10)))
            on_blade = (turned.real > 0) & (turned.real < DIAMETER / 2) & (np.abs(turned.imag) < width / 2)
            shaded = np.tile(tower[:, None], 12)
            np.logical_or.at(shaded, point, on_blade.reshape(-1, 3, 12).any(axis=1))
            lost += weight * shaded.mean() / 4
    return lost / weights.sum()


@pytest.mark.parametrize("latitude", [45.0, -35.0])
def test_sum_of_single_maps_matches_rays_traced_past_all_turbines(weather, latitude):
    site, weights = at(weather, latitude), some_days(weather)
    points = np.random.default_rng(0).uniform(-0.5, 0.5, (2, 8000)) * [[300], [200]] + [[10], [5]]
    ours = looked_up(flicker_map(site, DIAMETER, HUB, weights, BLACK))
    assert ours == pytest.approx(traced(site, weights, points), rel=0.04)


@pytest.mark.parametrize("latitude", [45.0, -45.0])
def test_shadows_fall_towards_the_pole(weather, latitude):
    flicker = flicker_map(at(weather, latitude), DIAMETER, HUB, some_days(weather))
    assert flicker.loss[:, flicker.centres * latitude > 0].sum() > 0.7 * flicker.loss.sum()


def test_cache_is_used_mended_and_keyed_by_every_input(weather, tmp_path, monkeypatch):
    weights = some_days(weather, 400)
    first = flicker_map(weather, DIAMETER, HUB, weights).loss
    (file,) = (tmp_path / "flicker").iterdir()
    whole = file.read_bytes()
    for damaged in (b"", whole[:500], whole[:900] + bytes(40) + whole[940:]):
        file.write_bytes(damaged)
        np.testing.assert_array_equal(flicker_map(weather, DIAMETER, HUB, weights).loss, first)
        assert len(file.read_bytes()) == len(whole)
    others = [
        (at(weather, 30), DIAMETER, HUB, weights),
        (replace(weather, wind_direction={}), DIAMETER, HUB, weights),
        (weather, DIAMETER + 1, HUB, weights),
        (weather, DIAMETER, HUB + 1, weights),
        (weather, DIAMETER, HUB, weights**2),
        (weather, DIAMETER, HUB, weights, BLACK),
    ]
    assert len({first.sum(), *(flicker_map(*other).loss.sum() for other in others)}) == len(others) + 1
    monkeypatch.setattr(maps, "summed_shadows", None)
    np.testing.assert_array_equal(flicker_map(weather, DIAMETER, HUB, weights).loss, first)


def test_weights_must_suit_the_weather(weather):
    with pytest.raises(InputError, match="each step"):
        flicker_map(weather, DIAMETER, HUB, np.ones(5))
    assert not flicker_map(weather, DIAMETER, HUB, np.zeros(weather.axis.size)).loss.any()


def test_mismatch_costs_more_than_the_light_alone_whichever_way_rows_run(weather):
    weights, strings = some_days(weather), FlickerSettings(string_mismatch=True)
    plain = looked_up(flicker_map(weather, DIAMETER, HUB, weights))
    turned = looked_up(flicker_map(weather, DIAMETER, HUB, weights, rows_north_south=False))
    assert turned == pytest.approx(plain, rel=0.02)
    assert 1.05 < looked_up(flicker_map(weather, DIAMETER, HUB, weights, strings)) / plain < 1.04 / 0.9


def test_a_run_of_shade_is_shared_between_strings():
    power, lost = string_power(4, 0.1), run_losses(4, 0.1)
    loss = 4 * (1 - power / power[0])
    assert lost[2] == pytest.approx((3 * loss[2] + 2 * loss[1]) / 4)
    assert lost[5] - lost[4] == pytest.approx(loss[4] / 4)


def test_look_up_is_the_mean_over_the_block_and_ends_with_the_map(weather):
    flicker = flicker_map(weather, DIAMETER, HUB, some_days(weather))
    alone = {"x": np.zeros(1), "y": np.zeros(1), "block_y": 0.0}
    inside = np.ix_(np.abs(flicker.centres - 250) < 150, np.abs(flicker.centres) < 100)
    assert looked_up(flicker, **alone, block_x=250.0) == pytest.approx(flicker.loss[inside].mean(), rel=5e-3)
    assert looked_up(flicker, **alone, block_x=1e5) == pytest.approx(0, abs=1e-15)
    everything = looked_up(flicker, **alone, block_width=1e4, block_height=1e4)
    assert everything == pytest.approx(flicker.loss.sum() * flicker.cell**2 / 1e8, rel=1e-6)


@pytest.mark.parametrize("size", [1.0, 0.0])
def test_derivatives_match_differences_down_to_no_size(weather, size):
    problem = om.Problem()
    flicker = flicker_map(weather, DIAMETER, HUB, some_days(weather))
    problem.model.add_subsystem("flicker", BlockFlicker(map=flicker, n_turbines=len(X)), promotes=["*"])
    problem.setup(mode="rev")
    values = BLOCK | {"x": X, "y": Y, "block_width": 300 * size, "block_height": 200 * size}
    for name, value in values.items():
        problem[name] = value
    problem.run_model()
    assert 0 < problem["flicker_loss"].item() < 0.05
    checks = problem.check_totals("flicker_loss", list(values), form="central", step=1e-2, out_stream=None)
    for check in checks.values():
        np.testing.assert_allclose(check["J_rev"], check["J_fd"], rtol=1e-3, atol=1e-10)


def test_each_type_of_a_mixed_fleet_casts_its_own_shadow():
    """On maps of one value all over, a turbine takes that share."""
    light, dark = (maps.FlickerMap(np.full((200, 200), share), 10.0) for share in (0.001, 0.01))
    flicker = BlockFlicker(n_turbines=6, maps=[light, dark, light, light, dark, dark])
    problem = run_alone(flicker, x=X, y=Y, turbine_placed=[1, 1, 1, 1, 1, 0], **BLOCK)
    assert problem["flicker_loss"] == pytest.approx(3 * 0.001 + 2 * 0.01)
