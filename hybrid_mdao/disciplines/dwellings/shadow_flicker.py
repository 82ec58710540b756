"""Shadow flicker at dwellings in the astronomical worst case, counted minute by minute.

The sun always shines, and each rotor always turns and faces it. A minute counts once, however many turbines
shade it.
"""

from typing import Any

import numpy as np

from hybrid_mdao.disciplines.dwellings.receivers import AtDwellings, Penalty
from hybrid_mdao.disciplines.dwellings.sun_minutes import SunMinutes, gained_minutes, shading_of, sun_minutes
from hybrid_mdao.schema.dwellings import FlickerRule

_REACH_IN_DIAMETERS = 10.0
# The count is a step function, so its slope is taken over this distance [m] to each side.
_SOFTENING = 8.0
# About how far a turbine must move to change the count by one hour.
_METRES_PER_HOUR = 6.0
_SIZES = ("rotor_diameter", "hub_height")
# How a rotor's five numbers change with each input.
_STEPS = {
    "x": (1, 0, 0, 0, 0),
    "y": (0, 1, 0, 0, 0),
    "hub_height": (0, 0, 1, 0, 0),
    "rotor_diameter": (0, 0, 0, 0.5, 0),
}


class DwellingFlicker(AtDwellings):
    """Hours of shadow flicker per year at each dwelling, and the most. Values are exact, slopes softened."""

    def initialize(self) -> None:
        super().initialize()
        self.declare_block("flicker", FlickerRule)
        self.options.declare("position", types=tuple, desc="Longitude and latitude of the site [deg]")

    def setup(self) -> None:
        self._fixed, fed = self.fixed_and_fed([*_SIZES, "turbine_placed"])
        count = self.options["n_turbines"]
        for name in "xy":
            self.add_input(name, shape=count)
        self._varied = ["x", "y", *(name for name in fed if name in _SIZES)]
        for name in self._varied[2:]:
            self.add_input(name)
        if "turbine_placed" in fed:
            self.add_input("turbine_placed", 1.0, shape=count)
        self.add_output("flicker_hours", shape=self.options["dwellings"].shape[1])
        self.add_output("max_flicker_hours")
        self.declare_partials("*", self._varied)

    def compute(self, inputs: Any, outputs: Any) -> None:
        hours = [np.count_nonzero(shading_of(self._sun, rotors)) / 60 for rotors in self._rotors(inputs)]
        outputs["flicker_hours"], outputs["max_flicker_hours"] = hours, max(hours)

    def compute_partials(self, inputs: Any, partials: Any) -> None:
        counts, rows = [], []
        for rotors in self._rotors(inputs):
            shading = shading_of(self._sun, rotors)
            counts.append(np.count_nonzero(shading))
            rows.append(self._slopes(rotors, shading, self._varied))
        for name, by_turbine in zip(self._varied, np.swapaxes(rows, 0, 1), strict=True):
            block = by_turbine.sum(axis=1, keepdims=True) if name in _SIZES else by_turbine
            partials["flicker_hours", name] = block
            partials["max_flicker_hours", name] = block[np.argmax(counts)]

    @property
    def penalty_seconds(self) -> float:
        return 6e-5 * self.options["n_turbines"] * self.options["dwellings"].shape[1]

    def position_penalty(self) -> Penalty | None:
        """For the turbines' sizes and number as they stand."""
        limit, given = self.options["flicker"].limit, self._inputs_now()

        def penalty(points: np.ndarray) -> tuple[float, np.ndarray]:
            total, gradient = 0.0, np.zeros((2, self.options["n_turbines"]))
            for rotors in self._rotors(given | self.positions(points)):
                shading = shading_of(self._sun, rotors)
                if (excess := _METRES_PER_HOUR * (np.count_nonzero(shading) / 60 - limit)) > 0:
                    total += excess**2
                    gradient += 2 * excess * _METRES_PER_HOUR * self._slopes(rotors, shading, ["x", "y"])
            return total, gradient[:, : points.shape[1]]

        return None if limit is None else penalty

    def worst_days(self) -> list[int]:
        """For each dwelling, the most minutes in one day, for the turbines as they stand."""
        shaded_days = (
            self._sun.days[shading_of(self._sun, rotors) > 0] for rotors in self._rotors(self._inputs_now())
        )
        return [int(np.bincount(days, minlength=1).max()) for days in shaded_days]

    @property
    def _sun(self) -> SunMinutes:
        return sun_minutes(*self.options["position"])

    def _slopes(self, rotors: np.ndarray, shading: np.ndarray, names: list[str]) -> np.ndarray:
        """Of a dwelling's hours [h/m], by name and turbine."""
        steps = _SOFTENING * np.array([_STEPS[name] for name in names])
        return gained_minutes(self._sun, rotors, shading, steps) / (60 * 2 * _SOFTENING)

    def _inputs_now(self) -> dict[str, np.ndarray]:
        return {name: self.get_val(name, copy=True) for name in self.get_io_metadata("input")}

    def _rotors(self, inputs: Any) -> np.ndarray:
        """By dwelling and turbine, as `shading_of` takes them. One that is not in use has no reach."""
        rule, (east, north) = self.options["flicker"], self.options["dwellings"][:, :, None]
        given = self._fixed | {name: inputs[name] for name in inputs}
        reach = np.where(
            given["turbine_placed"], rule.reach or _REACH_IN_DIAMETERS * given["rotor_diameter"], -1.0
        )
        to_hub = given["x"] - east, given["y"] - north, given["hub_height"] - rule.receiver_height
        return np.stack(np.broadcast_arrays(*to_hub, given["rotor_diameter"] / 2, reach), axis=-1)
