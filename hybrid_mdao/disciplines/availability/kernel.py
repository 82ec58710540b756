"""The Epanechnikov kernel estimate, with its bandwidth chosen by least-squares cross-validation.

Samples are shared between the nodes of a fine grid, so sums over pairs are one FFT and not n squared.
"""

import numpy as np

_NODES = 8192
_HALF_WIDTH = np.sqrt(5)
_TRIALS = 100


def kernel(t: np.ndarray) -> np.ndarray:
    """Of unit variance."""
    return 0.75 / _HALF_WIDTH * np.maximum(1 - t**2 / 5, 0)


def kernel_on_kernel(t: np.ndarray) -> np.ndarray:
    u = np.minimum(np.abs(t) / _HALF_WIDTH, 2)
    return 3 / (160 * _HALF_WIDTH) * (2 - u) ** 3 * (u**2 + 6 * u + 4)


def resolution_of(values: np.ndarray) -> float:
    """The step to which data were rounded; next to nothing if they were not."""
    gaps = np.diff(np.unique(values))
    return float(np.median(gaps)) if len(gaps) else 0.0


class KernelEstimator:
    """For samples from 0 to `top`.

    Bandwidths below the data's `resolution` are not tried: ties make the score fall without bound there.
    """

    def __init__(self, top: float, resolution: float = 0.0, bandwidths: np.ndarray | None = None) -> None:
        self._step = (top or 1.0) / (_NODES - 1)
        if bandwidths is None:
            narrowest = max(resolution, 8 * self._step)
            bandwidths = np.geomspace(narrowest, max(top / 2, narrowest), _TRIALS)
        self.bandwidths = bandwidths
        lags = np.arange(_NODES) * self._step / bandwidths[:, None]
        self._kernel, self._kernel_on_kernel = kernel(lags), kernel_on_kernel(lags)

    def scores(self, samples: np.ndarray) -> np.ndarray:
        """For each bandwidth, the integral of f squared less twice the mean leave-one-out density."""
        n, counts = len(samples), self._counts(samples)
        pairs = _convolve(counts, counts[::-1])[_NODES - 1 :]
        pairs[1:] *= 2
        others = self._kernel @ pairs - n * self._kernel[:, 0]
        return (self._kernel_on_kernel @ pairs / n**2 - 2 * others / (n * (n - 1))) / self.bandwidths

    def best_bandwidth(self, samples: np.ndarray) -> float:
        return float(self.bandwidths[np.argmin(self.scores(samples)) if len(samples) > 1 else 0])

    def cdf(self, samples: np.ndarray, bandwidth: float) -> tuple[np.ndarray, np.ndarray]:
        """Evenly spaced values from 0 and the chance of not exceeding each. Mass below zero is reflected."""
        reach = int(_HALF_WIDTH * bandwidth / self._step) + 1
        u = np.clip(np.arange(-reach, reach + 1) * self._step / (_HALF_WIDTH * bandwidth), -1, 1)
        # Entry i is the mass between nodes i - reach and i - reach + 1.
        mass = _convolve(self._counts(samples), np.diff(0.75 * u - 0.25 * u**3)).clip(0)
        mass[reach : 2 * reach] += mass[:reach][::-1]
        last = int(samples.max() / self._step) + 2 * reach + 1
        cumulative = np.r_[0, np.cumsum(mass[reach:last])]
        return np.arange(len(cumulative)) * self._step, cumulative / cumulative[-1]

    def _counts(self, samples: np.ndarray) -> np.ndarray:
        place = samples / self._step
        below = np.minimum(place.astype(int), _NODES - 2)
        share = place - below
        return np.bincount(below, 1 - share, _NODES) + np.bincount(below + 1, share, _NODES)


def _convolve(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    from scipy.signal import fftconvolve  # It is slow to import, and only this study needs it.

    return fftconvolve(first, second)
