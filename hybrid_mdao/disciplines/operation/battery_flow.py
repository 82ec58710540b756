"""The battery's power when it follows a plan as far as its capacity and the bids allow."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.operation.program import start_level
from hybrid_mdao.schema.battery import Battery


class Store(NamedTuple):
    """The battery's constants; levels are shares of capacity."""

    charge_efficiency: Any
    discharge_efficiency: Any
    start_level: Any
    lowest_level: Any
    cycling_cost: Any

    @classmethod
    def of(cls, battery: Battery) -> "Store":
        efficiencies = battery.charge_efficiency, battery.discharge_efficiency
        return cls(*efficiencies, start_level(battery), 1 - battery.depth_of_discharge, battery.cycling_cost)

    def flow_for(self, stored: Any, step: float) -> Any:
        """Battery power [MW, positive when discharging] that adds `stored` [MWh] in one step."""
        return (
            -stored
            * stored.__array_namespace__().where(
                stored > 0, 1 / self.charge_efficiency, self.discharge_efficiency
            )
            / step
        )

    def stored_by(self, flow: Any, step: float) -> Any:
        """The inverse. Both take NumPy or JAX arrays."""
        return (
            -flow
            * flow.__array_namespace__().where(
                flow < 0, self.charge_efficiency, 1 / self.discharge_efficiency
            )
            * step
        )

    def planned_flow(self, state_of_charge: Array, step: float) -> Array:
        """It follows from the stored energy, so the battery never charges and discharges at once."""
        return self.flow_for(jnp.roll(state_of_charge, -1, axis=-1) - state_of_charge, step)


def usable_in_the_cold(celsius: np.ndarray) -> np.ndarray:
    """Share of its capacity that a battery can use at a temperature (Murcia Leon et al., HyDesign)."""
    return np.interp(celsius, [-60, -30, 0, 15], [0, 0.5, 0.9, 1])


def follow_plan(
    plan: Array, most_in: Array, most_out: Array, capacity: Array, start: Array, store: Store, step: float
) -> Array:
    """Battery power [MW] in each step of `capacity` [MWh], within the most that can flow in and out [MW].

    Energy above a capacity that has shrunk is discharged, but no faster than `most_out`.
    """
    wanted = store.stored_by(jnp.where(plan < -most_in, -most_in, plan), step)
    most_drawn = most_out * step / store.discharge_efficiency

    def advance(stored: Array, now: tuple[Array, ...]) -> tuple[Array, Array]:
        change, room, draw = now
        # A new battery's floor may lie above what is stored; that is no reason to charge.
        floor = jnp.minimum(store.lowest_level * room, stored)
        after = jnp.maximum(jnp.minimum(jnp.maximum(stored + change, floor), room), stored - draw)
        return after, after - stored

    steps = tuple(
        jnp.broadcast_to(values, capacity.shape).ravel() for values in (wanted, capacity, most_drawn)
    )
    changes = jax.lax.scan(advance, start, steps)[1].reshape(capacity.shape)
    return jnp.where(capacity > 0, store.flow_for(changes, step), 0.0)
