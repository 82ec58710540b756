"""The mean power of an array of cylinders in irregular seas."""

from typing import Any, NamedTuple

import numpy as np
from scipy.spatial.distance import pdist

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.disciplines.component import PlantComponent
from hybrid_mdao.disciplines.wave.cylinder import Cylinder
from hybrid_mdao.disciplines.wave.scattering import scatterer_of
from hybrid_mdao.schema.wave_array import SeaState


class Sea(NamedTuple):
    """Variance of the surface [m2] by frequency [Hz] and the direction that waves come from [deg]."""

    frequencies: np.ndarray
    directions: np.ndarray
    variance: np.ndarray

    @classmethod
    def of(cls, states: list[SeaState], frequencies: np.ndarray, step: float) -> "Sea":
        directions, column = np.unique([state.direction % 360 for state in states], return_inverse=True)
        variance = np.zeros((len(frequencies), len(directions)))
        for state, index in zip(states, column, strict=True):
            spectrum = bretschneider(frequencies, state.significant_height, state.modal_frequency)
            variance[:, index] += state.probability * spectrum * step
        return cls(frequencies, directions, variance)


def bretschneider(frequency: np.ndarray, significant_height: float, modal_frequency: float) -> np.ndarray:
    """Spectral density [m2/Hz]."""
    ratio = (modal_frequency / frequency) ** 4
    return 5 / 16 * significant_height**2 * ratio / frequency * np.exp(-1.25 * ratio)


def power_alone(body: Cylinder, sea: Sea) -> float:
    """Of one device with no others near [MW]."""
    heave = scatterer_of(body, tuple(sea.frequencies)).heave_alone
    return float(np.abs(heave) ** 2 @ _power_per_heave(body, sea).sum(axis=1))


def _power_per_heave(body: Cylinder, sea: Sea) -> np.ndarray:
    """Mean power [MW] in each bin of the sea, for a device that heaves as far as the surface does."""
    return 1e-6 * body.pto_damping * (2 * np.pi * sea.frequencies[:, None]) ** 2 * sea.variance


class WavePower(PlantComponent):
    """`power`, `device_power` and `interaction_factor` from `x` and `y`."""

    def initialize(self) -> None:
        self.options.declare("n_devices", types=int, lower=1)
        self.declare_data("body", Cylinder)
        self.declare_data("sea", Sea)

    def setup(self) -> None:
        count, body, sea = (self.options[name] for name in ("n_devices", "body", "sea"))
        self._scatterer = scatterer_of(body, tuple(sea.frequencies))
        self._weights, self._alone = _power_per_heave(body, sea), power_alone(body, sea)
        for name in "xy":
            self.add_input(name, shape=count)
        self.add_output("device_power", shape=count)
        self.add_output("power")
        self.add_output("interaction_factor")
        self.declare_partials("*", "*", method="fd", step=1e-6 * body.radius)

    def compute(self, inputs: Any, outputs: Any) -> None:
        points, diameter = np.stack([inputs["x"], inputs["y"]]), 2 * self.options["body"].radius
        if (closest := pdist(points.T).min(initial=np.inf)) <= diameter:
            raise InputError(
                f"Two devices overlap: their centres are {closest:.3g} m apart and they are "
                f"{diameter:g} m wide. Move them apart."
            )
        heave = self._scatterer.heave(points, np.radians(270 - self.options["sea"].directions))
        outputs["device_power"] = each = np.einsum("fdh,fh->d", heave.real**2 + heave.imag**2, self._weights)
        outputs["power"], outputs["interaction_factor"] = each.sum(), each.mean() / self._alone

    def device_yields(self) -> np.ndarray:
        return self._outputs["device_power"].copy()
