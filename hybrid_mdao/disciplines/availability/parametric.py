"""The Weibull distribution of wind speed, and Hollands and Huget's of the clearness index."""

import numpy as np
from numpy.polynomial import Polynomial
from scipy.optimize import brentq
from scipy.special import factorial, gamma

_LARGEST_SHAPE = 200.0
_SERIES_TERMS = 24
_STEEPEST = 600.0


def fit_weibull(speeds: np.ndarray) -> tuple[float, float] | None:
    """Shape and scale of most likelihood for positive speeds, or None if they are all but equal."""
    logs = np.log(speeds / speeds.max())

    def slope(shape: float) -> float:
        return 1 / shape + logs.mean() - np.average(logs, weights=np.exp(shape * logs))

    if slope(_LARGEST_SHAPE) >= 0:
        return None
    shape = brentq(slope, 1e-2, _LARGEST_SHAPE, xtol=1e-13)
    return shape, speeds.max() * np.mean(np.exp(shape * logs)) ** (1 / shape)


def weibull_cdf(speed: np.ndarray, shape: float, scale: float) -> np.ndarray:
    with np.errstate(over="ignore"):
        return -np.expm1(-((speed / scale) ** shape))


def weibull_score(speeds: np.ndarray) -> float:
    """The integral of f squared less twice the mean density at each speed when it is left out of the fit."""
    fit = fit_weibull(speeds) if len(speeds) > 2 else None
    if fit is None or fit[0] <= 0.5:
        return np.nan
    (shape, scale), n = fit, len(speeds)
    z = shape * np.log(speeds / scale)
    # All n refits at once, by Newton's method on r, each refit's shape over the full fit's. A series in
    # r - 1 stands for the sum of exp(r z), which would otherwise cost n terms for each of them.
    orders = np.arange(_SERIES_TERMS)
    total = Polynomial(np.exp(z) @ np.vander(z, _SERIES_TERMS, increasing=True) / factorial(orders))
    mean_z, r = (z.sum() - z) / (n - 1), np.ones(n)
    derivatives = [total.deriv(order) for order in range(3)]
    for _ in range(6):
        a, b, c = (series(r - 1) - z**order * np.exp(r * z) for order, series in enumerate(derivatives))
        step = (1 / r + mean_z - b / a) / (1 / r**2 + c / a - (b / a) ** 2)
        r = np.clip(r + step, 0.3, 2.5)
        if np.abs(step).max() < 1e-3:
            break
    reduced = np.exp(r * z) * (n - 1) / (total(r - 1) - np.exp(r * z))
    left_out = r * shape / speeds * reduced * np.exp(-reduced)
    return float(shape / scale * gamma(2 - 1 / shape) / 2 ** (2 - 1 / shape) - 2 * left_out.mean())


def clearness_cdf(share: np.ndarray, z: float) -> np.ndarray:
    """At clearness `share` of its upper limit; z is the exponent's rate times that limit."""
    if abs(z) < 1e-5:
        return share * (2 - share)
    return (np.expm1(z * share) * (1 + z * (1 - share)) - z * share) / (np.expm1(z) - z)


def fit_clearness(mean_share: float) -> float:
    """The z that gives this mean exactly. The paper's curve fit misses it for dull skies."""

    def excess(z: float) -> float:
        mean = 1 / 3 + z / 18 if abs(z) < 1e-3 else ((z - 2) * np.expm1(z) + 2 * z) / (z * (np.expm1(z) - z))
        return float(mean - mean_share)

    if excess(-_STEEPEST) * excess(_STEEPEST) > 0:
        return float(np.copysign(_STEEPEST, mean_share - 0.5))
    return float(brentq(excess, -_STEEPEST, _STEEPEST))
