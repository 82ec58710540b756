"""Expected values are from section 10 of the specification, from quadrature, or from sampling."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from hybrid_mdao.disciplines.availability.convolution import PowerCurve, slice_table, sun_of, turbine_pieces
from hybrid_mdao.disciplines.availability.fits import (
    CALM,
    Fit,
    _weibull_fit,
    clearness_of,
    kernel_fit,
    weibull_of,
)
from hybrid_mdao.disciplines.availability.kernel import KernelEstimator, kernel, resolution_of
from hybrid_mdao.disciplines.availability.mix import Land, best_mix, history_table, mix_scores, scaled
from hybrid_mdao.disciplines.availability.parametric import (
    clearness_cdf,
    fit_clearness,
    fit_weibull,
    weibull_score,
)
from hybrid_mdao.groups.land_mix import power_curve
from hybrid_mdao.groups.turbine_inputs import load_turbine
from hybrid_mdao.schema.turbine import TurbineSpec

SAMPLES = np.array([1.2, 2.5, 3.1, 3.8, 4.4, 5.0, 5.9, 6.7, 8.2, 10.5])
ACRE = 4046.856e-6
GAINS = 0.12 * Land(20 * ACRE, 0.25 * ACRE, 8).solar_areas
CUBIC = power_curve(
    load_turbine(
        TurbineSpec(
            rotor_diameter=2 * np.sqrt(1011.714 / np.pi),
            hub_height=50,
            efficiency=0.42,
            cut_in=3,
            rated_speed=13,
            cut_out=25,
        )
    )
)
STORM_CONTROLLED = PowerCurve(np.array([3, 8, 12, 16, 22, 22.1]), np.array([0, 0.3, 0.6, 0.6, 0.2, 0]))
NIGHT = Fit(np.array([0.0, 1.0]), np.ones(2))
TABLE_III = np.array(
    [
        [1.16, 2.33, 2.01, 0.10],
        [1.24, 2.45, 2.20, 0.10],
        [1.27, 2.51, 2.31, 0.10],
        [1.28, 2.53, 2.35, 0.10],
        [1.28, 2.52, 2.36, 0.10],
        [1.28, 2.51, 2.36, 0.09],
        [1.27, 2.49, 2.35, 0.09],
        [1.26, 2.47, 2.34, 0.09],
    ]
)
TABLE_V = np.array(
    [
        [0.91, 0.92, 0.85, 1],
        [0.97, 0.97, 0.93, 1],
        [0.99, 0.99, 0.98, 1],
        [1, 1, 0.99, 1],
        [1, 0.99, 1, 1],
        [0.99, 0.98, 0.99, 0.9],
        [0.99, 0.98, 0.99, 0.9],
        [0.98, 0.98, 0.99, 0.9],
    ]
)


def table(wind, sun, levels, demand=4.0, curve=CUBIC):
    return slice_table(turbine_pieces(wind, curve), sun_of(sun), GAINS, np.array(levels), demand)


def test_kernel_values():
    assert kernel((4 - SAMPLES) / 1.5).mean() / 1.5 == pytest.approx(0.133170, abs=1e-6)
    estimator = KernelEstimator(10.5, bandwidths=np.arange(20, 601) / 100)
    assert estimator.scores(SAMPLES)[130] == pytest.approx(-0.079425, abs=1e-6)
    assert estimator.best_bandwidth(SAMPLES) == 2.23
    assert estimator.scores(SAMPLES).min() == pytest.approx(-0.087551, abs=1e-6)


def test_kernel_mass_below_zero_is_reflected():
    def unreflected(x):
        u = np.clip((x - SAMPLES) / (1.5 * np.sqrt(5)), -1, 1)
        return np.mean(0.5 + 0.75 * u - 0.25 * u**3)

    assert unreflected(0) == pytest.approx(0.02918, abs=1e-5)
    fit = Fit(*KernelEstimator(10.5).cdf(SAMPLES, 1.5))
    for x in (0, 0.7, 4, 12, 15):
        assert fit.cdf(x) == pytest.approx(unreflected(x) - unreflected(-x), abs=1e-6)


def test_rounded_data_keep_the_bandwidth_at_their_resolution():
    speeds = np.round(6 * np.random.default_rng(0).weibull(2, 300)) + 1
    assert KernelEstimator(speeds.max(), resolution_of(speeds)).best_bandwidth(speeds) >= 1
    assert KernelEstimator(speeds.max()).best_bandwidth(speeds) < 0.1


def test_weibull_values():
    assert fit_weibull(SAMPLES) == pytest.approx((2.05006, 5.80276), abs=1e-5)
    assert weibull_score(SAMPLES) == pytest.approx(-0.085297, abs=1e-6)
    assert fit_weibull(np.full(9, 4.0)) is None


def test_calms_are_a_point_mass_and_do_not_bias_the_shape():
    speeds = 6 * np.random.default_rng(0).weibull(2, 20_000)
    speeds[:1000] = 0.001
    fit, at = _weibull_fit(speeds, KernelEstimator(30)), np.array([0, 3, 6, 12])
    np.testing.assert_allclose(fit.cdf(at), 0.05 + 0.95 * stats.weibull_min.cdf(at, 2, scale=6), atol=0.006)


def test_clearness_values():
    assert fit_clearness(0.5 / 0.864) / 0.864 == pytest.approx(4.59091, abs=1e-5)
    assert clearness_cdf(np.array(0.5 / 0.864), 4.58572 * 0.864) == pytest.approx(0.451051, abs=1e-6)


@pytest.mark.parametrize("mean", [0.05, 0.2, 1 / 3, 0.3334, 0.9])
def test_clearness_fit_returns_its_mean(mean):
    fit = clearness_of(fit_clearness(mean), 1.0)
    assert np.trapezoid(1 - fit.chance, fit.values) == pytest.approx(mean, abs=1e-5)


def test_one_turbines_power():
    lower, upper, mass = turbine_pieces(weibull_of(2, 6), CUBIC)
    assert upper.max() == pytest.approx(0.571799, abs=1e-6)
    assert mass[upper == 0].sum() == pytest.approx(0.221199, abs=1e-6)
    assert mass[lower == upper.max()].sum() == pytest.approx(0.009146, abs=1e-6)
    assert 1e6 * mass @ (lower + upper) / 2 == pytest.approx(72_308.6, rel=1e-4)
    np.testing.assert_allclose(
        1e6 * table(weibull_of(2, 6), NIGHT, [0.8, 0.7, 0.5])[0][:, 1], [0, 11_975, 32_442], atol=2
    )


def test_the_plant_by_day():
    firm, failure, shortfall = table(weibull_of(2, 6), clearness_of(4.58572 * 0.864, 864.0), [0.9, 0.7, 0.5])
    expected = [[1.8774, 3.8538, 5.1540], [1.9992, 3.9063, 5.1627], [2.0983, 3.9372, 5.1428]]
    np.testing.assert_allclose(firm[:, [1, 4, 8]].T, expected, atol=1e-4)
    np.testing.assert_allclose(failure[[1, 4, 8]], [0.31965, 0.31297, 0.30904], atol=1e-5)
    np.testing.assert_allclose(shortfall[[1, 4, 8]], [0.5029, 0.4728, 0.4502], atol=1e-4)


def test_table_3_scales_to_table_5():
    with_nights = np.c_[TABLE_III, np.zeros((8, 2)), np.linspace(0, 1e-15, 8)]
    np.testing.assert_allclose(scaled(with_nights), np.c_[TABLE_V, np.zeros((8, 3))], atol=0.013)


def test_ties_go_to_fewer_turbines():
    assert best_mix(mix_scores(TABLE_III, np.ones(4), "firm_energy")) == 3


@pytest.mark.parametrize("curve", [CUBIC, STORM_CONTROLLED])
def test_monte_carlo_agrees_with_the_convolution(curve):
    rng, n = np.random.default_rng(1), 400_000
    speed = 9 * rng.weibull(1.8, n) * (rng.random(n) > 0.1)
    # With a rate of zero the clearness has a triangular density.
    ghi = rng.triangular(0, 0, 700, n) * (rng.random(n) > 0.4)
    levels = np.array([0.9, 0.7, 0.5, 0.1])
    fitted = table(weibull_of(1.8, 9, 0.1), clearness_of(0, 700.0, 0.4), levels, 2.0, curve)
    sampled = history_table(np.interp(speed, *curve), ghi, GAINS, levels, 2.0)
    for ours, theirs, tolerance in zip(fitted, sampled, (0.02, 0.003, 0.003), strict=True):
        np.testing.assert_allclose(ours, theirs, atol=tolerance)


def test_history_takes_the_supremum():
    firm, failure, _ = history_table(np.arange(10.0), np.zeros(10), np.zeros(2), np.array([0.7, 0.71]), 3.0)
    assert (list(firm[:, 1]), failure[1]) == ([3, 2], 0.3)


@given(
    st.integers(0, 10**6),
    st.floats(2, 14),
    st.floats(0, 1),
    st.floats(1, 900),
    st.sampled_from([CUBIC, STORM_CONTROLLED]),
)
@settings(max_examples=40)
def test_invariants_of_any_slice(seed, scale, dark, brightest, curve):
    rng, levels = np.random.default_rng(seed), np.linspace(0.05, 0.95, 10)
    speed = np.round(scale * rng.weibull(2, 90), 1)
    ghi = brightest * rng.beta(2, 1, 90) * (rng.random(90) > dark)
    wind, sun = (
        kernel_fit(speed, CALM, KernelEstimator(speed.max(), 0.1)),
        kernel_fit(ghi, 0, KernelEstimator(1000)),
    )
    lower, upper, mass = turbine_pieces(wind, curve)
    assert mass.sum() == pytest.approx(1)
    fitted = table(wind, sun, levels, 100.0, curve)
    mean = np.arange(9) * (mass @ (lower + upper) / 2) + GAINS * np.trapezoid(1 - sun.chance, sun.values)
    np.testing.assert_allclose(100 - fitted[2], mean, atol=1e-9)
    for firm, _, _ in (fitted, history_table(np.interp(speed, *curve), ghi, GAINS, levels, 0.0)):
        assert (np.diff(firm, axis=0) <= 1e-7).all()
        assert (firm[:, 1:] >= firm[:, :-1] * GAINS[1:] / GAINS[:-1] - 1e-7).all()
        assert (firm[:, 2:] <= firm[:, 1:-1] * np.arange(2, 9) / np.arange(1, 8) + 1e-7).all()
