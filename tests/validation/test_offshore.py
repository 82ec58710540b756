"""Wave hydrodynamics against panel solutions and identities; floating wind against check values."""

import json

import numpy as np
import pytest

import hybrid_mdao as hm
from hybrid_mdao.disciplines.economics.offshore import FloatingFarm, floating_costs
from hybrid_mdao.disciplines.wave.cylinder import DENSITY, GRAVITY, Cylinder, respond
from hybrid_mdao.disciplines.wave.power import Sea, WavePower, power_alone
from hybrid_mdao.schema.floating_wind import FloatingCosts
from hybrid_mdao.schema.wave_array import SeaState
from tests.support import run_alone

BODY = Cylinder(radius=1, draft=1, water_depth=8, pto_damping=7533.75)


def reference(shared, name):
    return json.loads((shared / f"reference/offshore/{name}.json").read_text())


def sea(direction, step=0.02):
    state = SeaState(significant_height=2, modal_frequency=0.2, direction=direction)
    return Sea.of([state], np.arange(0.14, 0.505, step), step)


@pytest.mark.parametrize("body", [BODY, Cylinder(3, 0.8, 6, 1e4), Cylinder(2, 5, 9, 1e4)])
@pytest.mark.parametrize("frequency", [0.1, 0.3, 0.5])
def test_energy_identities(body, frequency):
    response, omega = respond(body, frequency), 2 * np.pi * frequency
    k, force = response.wavenumbers[0], response.force[0]
    group_speed = omega / (2 * k) * (1 + 2 * k * body.water_depth / np.sinh(2 * k * body.water_depth))
    np.testing.assert_allclose(np.abs(1 + 2 * response.fixed_scatter[:, 0]), 1, atol=1e-10)
    assert response.damping == pytest.approx(
        k * abs(force) ** 2 / (4 * DENSITY * GRAVITY * group_speed), rel=1e-8
    )
    assert response.radiated[0] == pytest.approx(
        1j * k * omega * force / (4 * DENSITY * GRAVITY * group_speed), rel=1e-8
    )


def test_one_cylinder_at_the_specified_frequency():
    response = respond(BODY, 0.3)
    assert (response.added_mass, response.damping) == pytest.approx((1921.8, 927.04), rel=3e-4)
    assert response.force[:2] == pytest.approx([16434.6 - 1933.5j, -7010.8 + 998.4j], rel=3e-4)
    assert response.fixed_scatter[:2, 1] == pytest.approx(
        [0.017189 - 0.002022j, -0.005462 - 0.000221j], rel=2e-3
    )
    assert 1e6 * power_alone(BODY, sea(270, 0.01)) == pytest.approx(2978, abs=1)


def test_deep_water_is_the_limit_of_finite_depth():
    deep, deeper = (respond(Cylinder(1, 1, depth, 1e4), 0.3) for depth in (13, 4000))
    assert (deeper.added_mass, deeper.damping) == pytest.approx((deep.added_mass, deep.damping), rel=2e-3)


def test_one_cylinder_against_panels(shared):
    panels = reference(shared, "cylinder_isolated")["bem"]
    for index in range(0, 21, 4):
        response = respond(BODY, panels["frequency_hz"][index])
        assert response.added_mass == pytest.approx(panels["added_mass_kg"][index], rel=0.005)
        assert response.damping == pytest.approx(panels["radiation_damping_N_s_m"][index], rel=0.009)
        assert response.force[0] == pytest.approx(complex(*panels["excitation_N_m"][index]), rel=0.006)


def test_every_array_against_panels(shared):
    arrays = reference(shared, "wec_arrays")["arrays"].values()
    cases = [(np.array(array["xy_m"]).T, case) for array in arrays for case in array["cases"]]
    assert len(cases) == 8
    for (x, y), case in cases:
        problem = run_alone(
            WavePower(n_devices=len(x), body=BODY, sea=sea(270 - case["heading_deg"])), x=x, y=y
        )
        assert problem["interaction_factor"] == pytest.approx(case["q"], abs=0.002)
        assert problem["interaction_factor"] == pytest.approx(case["series_q"], abs=0.0005)
        np.testing.assert_allclose(
            problem["device_power"] / power_alone(BODY, sea(0)), case["q_per_device"], atol=0.004
        )


def test_the_wave_case_gives_what_its_header_says(shared):
    case = shared / "cases/wave-array.yaml"
    assert hm.evaluate(case, save=False).metrics["interaction_factor"] == pytest.approx(0.9802, abs=0.002)
    assert (
        hm.run(hm.load_case(case, {"optimize.max_evaluations": 3000}), save=False).metrics[
            "interaction_factor"
        ]
        >= 1.021
    )


def test_floating_costs_of_the_sources_own_test():
    rating = 1e-6 * 0.5 * 1.225 * np.pi * 40**2 * 0.4 * 10**3
    items = list(
        floating_costs(FloatingFarm(5, rating, 200, 0, 20, 0.9), FloatingCosts(lease_price=0.1), 400).values()
    )
    assert (sum(items[:6]), sum(items[6:])) == pytest.approx((20_146_142.40, 16_382_114.40), abs=0.01)


def test_floating_layouts(shared):
    for layout in reference(shared, "floating_wind_checks")["layouts"]:
        x, y = np.array(layout["xy_m"]).T.tolist()
        result = hm.evaluate(
            hm.load_case("floating-wind", {"design": {"x": x, "y": y}, "costs.lease_price": 0.1}), save=False
        )
        assert result.metrics["cost_per_power"] / 1e3 == pytest.approx(layout["usd_per_kW"], rel=3e-6)
        if "power_kW" in layout:
            np.testing.assert_allclose(
                1e3 * result.tables["layout"]["device_power"], layout["power_kW"], rtol=1e-6
            )
