"""What one turbine does to another, and how the effects of many add up.

Arrays have the axes (turbine, rotor point, speed, direction), so that directions fill the vector lanes.
A rotor with one point has no axis for it.
"""

from typing import Any, NamedTuple

import jax.numpy as jnp
from jax import Array

from hybrid_mdao.disciplines.numerics import safe_sqrt
from hybrid_mdao.disciplines.wind.fleet import by_type
from hybrid_mdao.disciplines.wind.turbine import Turbine
from hybrid_mdao.disciplines.wind.wakes.model import Combination, Cone, Wake, WakeModel

# Turbines abreast of each other must not wake each other through rounding in the rotation.
ABREAST = 1e-9
# Where only the largest term counts, the adjoint knows it by this share of the total.
AS_LARGE = 1 - 1e-12

Totals = tuple[Array, ...]
"""Combined deficits, squared if squares are summed; then added turbulence, if the model has any."""


class Setting(NamedTuple):
    """What all turbines share."""

    types: tuple[Turbine, ...]
    free_speed: Array
    turbulence: Array
    points: tuple[Array, Array]
    """Sideways and up from the hub, in rotor radii."""
    profiles: tuple[Array, ...]
    """For each type, the free speed at each rotor point over that at the hub."""
    widening: Array

    def at_hubs(self) -> "Setting":
        """With the hub as the only rotor point."""
        zero, one = jnp.zeros(()), jnp.ones(())
        return self._replace(points=(zero, zero), profiles=(one,) * len(self.types))


class Rotors(NamedTuple):
    """What sets some turbines apart, as in `Fleet`; None where all are alike."""

    types: Array | None = None
    speed_up: Array | None = None


class Source(NamedTuple):
    inflow: Array
    thrust: Array
    turbulence: Array
    rotor: Rotors


def combinations(model: WakeModel) -> tuple[Combination, Combination]:
    return model.deficit_combination, model.turbulence_combination


def rotor_speed(model: WakeModel, setting: Setting, totals: Totals, rotors: Rotors) -> Array:
    """The mean speed over each rotor [m/s]."""
    deficit = _resolved(model.deficit_combination, totals[0])
    if model.deficit_combination != "linear":
        deficit = _over_rotor(setting, deficit, rotors)
    over_hub = by_type(rotors.types, [profile.mean() for profile in setting.profiles])
    return _free_speed(setting, rotors) * over_hub - deficit


def source_of(model: WakeModel, setting: Setting, totals: Totals, rotor: Rotors) -> Source:
    inflow, turbulence = rotor_speed(model, setting, totals, rotor), setting.turbulence
    if len(totals) > 1:
        turbulence = model.local_turbulence(turbulence, _resolved(model.turbulence_combination, totals[1]))
    thrust = by_type(rotor.types, [turbine.thrust(inflow) for turbine in setting.types])
    return Source(inflow, thrust, turbulence, rotor)


def effects(
    model: WakeModel, setting: Setting, source: Source, receivers: Rotors, downwind: Array, crosswind: Array
) -> Totals:
    """The terms that sources add to the totals of receivers at these offsets from them [m]."""
    behind, narrowing = downwind > ABREAST, 1 / setting.widening
    diameter, height = _sizes(setting, source.rotor)
    receiver_diameter, receiver_height = _sizes(setting, receivers)
    side, up = (receiver_diameter / 2 * offsets for offsets in setting.points)
    hub_above = jnp.zeros(()) if receivers.types is None else receiver_height - height
    wake = Wake(
        downwind=jnp.where(behind, downwind, diameter),
        crosswind=(crosswind + side) * narrowing,
        vertical=(hub_above + up) * narrowing,
        rotor_diameter=diameter,
        hub_height=height,
        thrust=source.thrust,
        inflow=source.inflow,
        turbulence=source.turbulence,
        free_speed=_free_speed(setting, source.rotor),
        ambient_turbulence=setting.turbulence,
        receiver_diameter=receiver_diameter,
        receiver_free_speed=_free_speed(setting, receivers),
    )
    terms = [model.deficit(wake)]
    if model.deficit_combination == "linear":
        terms[0] = _over_rotor(setting, terms[0], receivers)
    many_points = setting.points[0].ndim > 0
    nearest = jnp.abs(wake.crosswind).min(axis=-3, keepdims=True) if many_points else wake.crosswind
    added = model.added_turbulence(wake._replace(crosswind=nearest, vertical=hub_above * narrowing))
    terms += [] if added is None else [added]
    return tuple(
        jnp.where(behind, term**2 if how == "squares" else term, 0.0)
        for term, how in zip(terms, combinations(model), strict=False)
    )


def cone_of(model: Any, setting: Setting, source: Source) -> Cone:
    """A receiver of any type whose hub is outside this cone gets next to nothing from the source."""
    diameter, height = _sizes(setting, source.rotor)
    largest, zero = jnp.stack([turbine.rotor_diameter for turbine in setting.types]).max(), jnp.zeros(())
    at_source = Wake(
        downwind=zero,
        crosswind=zero,
        vertical=zero,
        rotor_diameter=diameter,
        hub_height=height,
        thrust=source.thrust,
        inflow=source.inflow,
        turbulence=source.turbulence,
        free_speed=_free_speed(setting, source.rotor),
        ambient_turbulence=setting.turbulence,
        receiver_diameter=largest,
    )
    radius, opening, length = model._cone(at_source)
    outermost_point = largest / 2 * jnp.abs(setting.points[0]).max()
    return Cone(radius * setting.widening + outermost_point, opening * setting.widening, length)


def _sizes(setting: Setting, rotors: Rotors) -> tuple[Array, Array]:
    """Rotor diameter and hub height [m]."""
    diameters, heights = zip(*(turbine[:2] for turbine in setting.types), strict=True)
    return by_type(rotors.types, diameters), by_type(rotors.types, heights)


def _free_speed(setting: Setting, rotors: Rotors) -> Array:
    return setting.free_speed if rotors.speed_up is None else setting.free_speed * rotors.speed_up


def _over_rotor(setting: Setting, deficit: Array, rotors: Rotors) -> Array:
    weighted = deficit * by_type(rotors.types, setting.profiles)
    return weighted.mean(axis=-3, keepdims=True) if setting.points[0].ndim else weighted


def _resolved(how: Combination, total: Array) -> Array:
    return safe_sqrt(total) if how == "squares" else total
