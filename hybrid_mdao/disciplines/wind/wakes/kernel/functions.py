"""exp, log and erf as plain arithmetic, good to 1e-13. LLVM's own call the C library for each lane."""

from collections.abc import Callable
from math import inf, log, nan, sqrt

import numpy as np
from scipy.special import erfcx

from hybrid_mdao.disciplines.wind.wakes.kernel.code import FLOAT, INTEGER, Value

_MANTISSA_BITS, _EXPONENT_BIAS = 52, 1023
# Adding this to a float rounds it to an integer, and leaves that integer in the lowest bits.
_ROUNDER = 1.5 * 2**_MANTISSA_BITS
_LARGEST_EXPONENT = 700.0
_ERF_IS_ONE = 6.0


def _fitted(function: Callable[[np.ndarray], np.ndarray], degree: int, reach: float) -> list[float]:
    """The coefficients of a polynomial that follows the function from -reach to reach."""
    fit = np.polynomial.Chebyshev.interpolate(function, degree, domain=(-reach, reach))
    return fit.convert(kind=np.polynomial.Polynomial).coef.astype(float).tolist()


_EXP = _fitted(np.exp, 9, log(2) / 2)
_ARTANH = [1 / (2 * power + 1) for power in range(9)]
_ERFCX = _fitted(lambda t: erfcx(2 / (t + 0.625) - 2), 18, 0.375)


def _polynomial(coefficients: list[float], at: Value) -> Value:
    """The even and the odd terms are summed apart, so that the processor works on both at once."""
    square, sums = at * at, []
    for terms in (coefficients[::2], coefficients[1::2]):
        total = terms[-1] * square + terms[-2]
        for coefficient in terms[-3::-1]:
            total = total * square + coefficient
        sums.append(total)
    return sums[0] + at * sums[1]


def exponential(value: Value) -> Value:
    held = value.at_least(-_LARGEST_EXPONENT).at_most(_LARGEST_EXPONENT)
    rounded = held * (1 / log(2)) + (_ROUNDER + _EXPONENT_BIAS)
    rest = held - (rounded - (_ROUNDER + _EXPONENT_BIAS)) * log(2)
    power_of_two = (rounded.converted("bitcast", INTEGER) << _MANTISSA_BITS).converted("bitcast", FLOAT)
    return _polynomial(_EXP, rest) * power_of_two


def logarithm(value: Value) -> Value:
    biased = (value * sqrt(2)).converted("bitcast", INTEGER) >> _MANTISSA_BITS
    near_one = value * ((2 * _EXPONENT_BIAS - biased) << _MANTISSA_BITS).converted("bitcast", FLOAT)
    ratio = (near_one - 1) / (near_one + 1)
    exponent = (biased - _EXPONENT_BIAS).converted("sitofp", FLOAT)
    result = exponent * log(2) + 2 * ratio * _polynomial(_ARTANH, ratio * ratio)
    return (value > 0).where(result, value.equals(0).where(-inf, nan))


def error_function(value: Value) -> Value:
    size = value.intrinsic("fabs").at_most(_ERF_IS_ONE)
    result = 1 - exponential(-size * size) * _polynomial(_ERFCX, 2 / (2 + size) - 0.625)
    return (value < 0).where(-result, result)
