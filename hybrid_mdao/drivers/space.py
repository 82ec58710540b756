"""The design variables of a Problem as one flat vector."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.openmdao_private import drivers as om_drivers
from hybrid_mdao.common.tags import INTEGER_TAG

_UNBOUNDED = 1e29


@dataclass(frozen=True, eq=False)
class Space:
    """Bounds in the design variables' own units, unscaled, with each variable's place in the vector."""

    slices: dict[str, slice]
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray

    @property
    def size(self) -> int:
        return len(self.lower)

    def snap(self, points: np.ndarray) -> np.ndarray:
        """The nearest points that are within bounds, and whole where they must be."""
        return np.where(self.integer, np.round(points), points).clip(self.lower, self.upper) + 0.0

    def from_unit(self, unit: np.ndarray) -> np.ndarray:
        """Points of the unit cube as designs. Each integer gets an equal share of its axis."""
        margin = 0.5 * self.integer
        return self.snap(self.lower - margin + unit * (self.upper - self.lower + 2 * margin))

    def to_unit(self, points: np.ndarray) -> np.ndarray:
        margin = 0.5 * self.integer
        width = self.upper - self.lower + 2 * margin
        return (points - self.lower + margin) / np.where(width > 0, width, 1)

    def require_bounds(self, driver: str) -> None:
        for name, where in self.slices.items():
            if not np.isfinite(self.upper[where] - self.lower[where]).all():
                raise InputError(f"{driver} needs bounds. Give '{name}' a lower and an upper one.")


def space_of(problem: Any, integers: list[str]) -> Space:
    """Variables are whole if they are discrete, tagged INTEGER_TAG, or named in `integers`."""
    variables = om_drivers.design_variables(problem.driver)
    if not variables:
        raise InputError("There is nothing to optimize. Add a design variable to the model.")
    for name in set(integers) - set(variables):
        raise InputError(f"'{name}' in integers is not a design variable. These are: {', '.join(variables)}.")
    tagged = problem.model.get_io_metadata(tags=INTEGER_TAG, return_rel_names=False)
    whole = {*integers, *tagged, *(meta["prom_name"] for meta in tagged.values())}
    slices, columns, start = {}, [], 0
    for name, value in problem.driver.get_design_var_values(driver_scaling=False).items():
        meta, size = variables[name], np.size(value)
        integer = (
            name in whole or meta["source"] in whole or name in om_drivers.discrete_variables(problem.driver)
        )
        lower, upper = _bound(meta["lower"], -np.inf, size), _bound(meta["upper"], np.inf, size)
        if integer:
            lower, upper = np.ceil(lower), np.floor(upper)
        if (lower > upper).any():
            raise InputError(f"No value lies between the bounds of '{name}'. Widen them.")
        columns.append((lower, upper, np.full(size, integer)))
        slices[name], start = slice(start, start + size), start + size
    return Space(slices, *map(np.concatenate, zip(*columns, strict=True)))


def _bound(given: Any, open_side: float, size: int) -> np.ndarray:
    values = np.broadcast_to(np.ravel(open_side if given is None else given), size)
    return np.where(np.abs(values) < _UNBOUNDED, values, open_side)
