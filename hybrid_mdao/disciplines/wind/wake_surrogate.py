"""The power curve of a farm that has no layout yet, from a table of wake losses."""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.wake_table import WakeTable
from hybrid_mdao.disciplines.component import Arrays, JaxComponent, OutOfRangeError
from hybrid_mdao.disciplines.numerics import bracket
from hybrid_mdao.disciplines.wind.generic_turbine import CUT_IN, CUT_OUT, SPEEDS

TABLE_AXES = ("specific_power", "n_turbines", "wind_density")


@jax.jit
def surrogate_farm(
    specific_power: Array,
    n_turbines: Array,
    wind_density: Array,
    rated_power: Array,
    power_curve: Array,
    nodes: tuple[Array, ...],
    losses: Array,
) -> Arrays:
    """Interpolates `losses` linearly along each of its first three axes; the last is the speed."""
    for axis, value in zip(nodes, (specific_power, n_turbines, wind_density), strict=True):
        if len(axis) == 1:
            losses = losses[0]
        else:
            index, share = bracket(axis, value)
            losses = (1 - share) * losses[index] + share * losses[index + 1]
    capacity = n_turbines * rated_power
    return {
        "wake_loss_curve": losses,
        "farm_curve": capacity * power_curve * (1 - losses),
        "wind_capacity": capacity,
        "wind_land": capacity / wind_density,
    }


class WakeSurrogate(JaxComponent):
    """The farm's power curve and land. A design outside the table is an error."""

    def initialize(self) -> None:
        self.declare_data("table", WakeTable)
        self.declare_data("speeds", np.ndarray, default=SPEEDS, desc="Of the curves [m/s]")

    def setup(self) -> None:
        table: WakeTable = self.options["table"]
        speeds = self.options["speeds"]
        if table.wind_speed[0] > CUT_IN or table.wind_speed[-1] < CUT_OUT:
            raise InputError(
                f"Speeds in {table.source} must run from {CUT_IN:g} to {CUT_OUT:g} m/s. Extend it."
            )
        self.wrap(
            surrogate_farm,
            shapes={"power_curve": len(speeds)},
            nodes=tuple(jnp.asarray(getattr(table, name), dtype=float) for name in TABLE_AXES),
            losses=np.apply_along_axis(lambda row: np.interp(speeds, table.wind_speed, row), -1, table.loss),
        )

    def compute(self, inputs: Any, outputs: Any) -> None:
        if abs(inputs["n_turbines"].item()) > 1e-3:
            for name in TABLE_AXES:
                if fault := self.options["table"].fault_of(name, inputs[name].item()):
                    raise OutOfRangeError(fault)
        super().compute(inputs, outputs)
