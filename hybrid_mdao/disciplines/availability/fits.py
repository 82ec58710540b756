"""The fitted distributions of wind speed and of irradiance in each slice."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pvlib

from hybrid_mdao.data.weather import Weather
from hybrid_mdao.disciplines.availability.kernel import KernelEstimator, resolution_of
from hybrid_mdao.disciplines.availability.parametric import (
    clearness_cdf,
    fit_clearness,
    fit_weibull,
    weibull_cdf,
    weibull_score,
)
from hybrid_mdao.disciplines.availability.slices import SLICINGS, Slices, slices_of
from hybrid_mdao.disciplines.component import PlantComponent
from hybrid_mdao.schema.land_mix import Availability

# Slower than this [m/s] is a calm: near-zero values would bias the Weibull shape.
CALM = 0.02
_NODES = 2049
_LOWEST_SUN_COSINE = 0.065


class Fit(NamedTuple):
    """A point mass at zero, which is `chance[0]`, and straight lines between evenly spaced values."""

    values: np.ndarray
    chance: np.ndarray
    """Of not exceeding each value."""

    @classmethod
    def with_zeros(cls, zero_share: float, values: np.ndarray, chance: np.ndarray) -> "Fit":
        return cls(values, zero_share + (1 - zero_share) * chance)

    def cdf(self, at: np.ndarray) -> np.ndarray:
        return np.interp(at, self.values, self.chance)


@dataclass(frozen=True, eq=False, repr=False)
class SliceFits:
    wind: list[Fit]
    sun: list[Fit]


def kernel_fit(samples: np.ndarray, floor: float, estimator: KernelEstimator) -> Fit:
    """Samples up to `floor` are the point mass."""
    positive = samples[samples > floor]
    if len(positive) == 0:
        return Fit(np.array([0.0, 1.0]), np.ones(2))
    curve = estimator.cdf(positive, estimator.best_bandwidth(positive))
    return Fit.with_zeros(1 - len(positive) / len(samples), *curve)


def weibull_of(shape: float, scale: float, calm_share: float = 0.0) -> Fit:
    speeds = np.linspace(0, min(scale * 30 ** (1 / shape), 120), 4 * _NODES)
    return Fit.with_zeros(calm_share, speeds, np.r_[weibull_cdf(speeds[:-1], shape, scale), 1])


def clearness_of(z: float, brightest: float, dark_share: float = 0.0) -> Fit:
    """Irradiance up to `brightest` [W/m2]."""
    share = np.linspace(0, 1, _NODES)
    return Fit.with_zeros(dark_share, brightest * share, clearness_cdf(share, z))


def wind_estimator(weather: Weather, speed: np.ndarray) -> KernelEstimator:
    """Shear and air density blur the rounding of the source, but do not undo it."""
    source = min(weather.wind_speed.values(), key=lambda values: abs(values.mean() - speed.mean()))
    return KernelEstimator(speed.max(), resolution_of(source) * speed.mean() / (source.mean() or 1.0))


def slicing_scores(slices: Slices, speed: np.ndarray, estimator: KernelEstimator) -> tuple[float, float]:
    """Kernel and Weibull scores of wind speed, as means over the slices weighted by their samples."""
    moving = [sample[sample > CALM] for sample in (speed[steps] for steps in slices.steps)]
    rows = np.array([(len(v), estimator.scores(v).min(), weibull_score(v)) for v in moving if len(v) > 1])
    counts, by_kernel, by_weibull = rows.reshape(-1, 3).T

    def mean(scores: np.ndarray) -> float:
        known = np.isfinite(scores)
        return float(np.average(scores[known], weights=counts[known])) if known.any() else np.nan

    return mean(by_kernel), mean(by_weibull)


class _OnWeather(PlantComponent):
    def initialize(self) -> None:
        self.declare_data("weather", Weather)
        self.declare_block("settings", Availability)


class Slicing(_OnWeather):
    """Scores the four slicings, in the order of SLICINGS, and passes on the one to use as `slices`."""

    def setup(self) -> None:
        weather, settings = self.options["weather"], self.options["settings"]
        self.candidates = {name: slices_of(weather, name, settings) for name in SLICINGS}
        self.candidates["month" if settings.slicing == "auto" else settings.slicing].require_samples(
            settings.min_samples
        )
        self.add_input("equivalent_wind_speed", shape=weather.axis.size)
        self.add_output("kernel_score", shape=len(SLICINGS))
        self.add_output("weibull_score", shape=len(SLICINGS))
        self.add_discrete_output("slices", val=None)

    def compute(self, inputs: Any, outputs: Any, discrete_inputs: Any, discrete_outputs: Any) -> None:
        speed, settings = inputs["equivalent_wind_speed"], self.options["settings"]
        estimator, candidates = wind_estimator(self.options["weather"], speed), self.candidates.values()
        scores = np.array([slicing_scores(slices, speed, estimator) for slices in candidates]).T
        outputs["kernel_score"], outputs["weibull_score"] = scores
        name = settings.slicing
        if name == "auto":
            score = scores[int(settings.estimator == "parametric")]
            usable = [slices.fewest_samples >= settings.min_samples for slices in candidates] & np.isfinite(
                score
            )
            name = SLICINGS[int(np.argmin(np.where(usable, score, np.inf)))]
        discrete_outputs["slices"] = self.candidates[name]


class SliceDistributions(_OnWeather):
    """Fits wind and sun in each slice: parametric if that is the estimator, and otherwise by kernel."""

    def setup(self) -> None:
        self.add_input("equivalent_wind_speed", shape=self.options["weather"].axis.size)
        self.add_discrete_input("slices", val=None)
        self.add_discrete_output("fits", val=None)

    def compute(self, inputs: Any, outputs: Any, discrete_inputs: Any, discrete_outputs: Any) -> None:
        weather, speed = self.options["weather"], inputs["equivalent_wind_speed"]
        slices, estimator = discrete_inputs["slices"].steps, wind_estimator(weather, speed)
        if self.options["settings"].estimator == "parametric":
            wind, sun = (
                [_weibull_fit(speed[steps], estimator) for steps in slices],
                self._clearness_fits(slices),
            )
        else:
            for_sun = KernelEstimator(weather.ghi.max(), resolution_of(weather.ghi))
            wind = [kernel_fit(speed[steps], CALM, estimator) for steps in slices]
            sun = [kernel_fit(weather.ghi[steps], 0.0, for_sun) for steps in slices]
        discrete_outputs["fits"] = SliceFits(wind, sun)

    def _clearness_fits(self, slices: list[np.ndarray]) -> list[Fit]:
        weather, limit = self.options["weather"], self.options["settings"].max_clearness
        place, times = weather.location, weather.sun_times
        zenith = pvlib.solarposition.ephemeris(times, place.latitude, place.longitude)["zenith"].to_numpy()
        above_air = np.asarray(pvlib.irradiance.get_extra_radiation(times))
        above_air = above_air * np.maximum(np.cos(np.radians(zenith)), _LOWEST_SUN_COSINE)
        fits = []
        for steps in slices:
            lit = steps[weather.ghi[steps] > 0]
            mean_share = np.minimum(weather.ghi[lit] / above_air[lit] / limit, 1).mean() if len(lit) else 0.5
            brightest = limit * above_air[lit if len(lit) else steps].mean()
            fits.append(clearness_of(fit_clearness(mean_share), brightest, 1 - len(lit) / len(steps)))
        return fits


def _weibull_fit(speeds: np.ndarray, fallback: KernelEstimator) -> Fit:
    moving = speeds[speeds > CALM]
    fit = fit_weibull(moving) if len(moving) else None
    return weibull_of(*fit, 1 - len(moving) / len(speeds)) if fit else kernel_fit(speeds, CALM, fallback)
