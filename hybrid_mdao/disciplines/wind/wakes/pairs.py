"""What one turbine does to another, and how the effects of many add up.

Arrays have the axes (turbine, rotor point, speed, direction), so that directions fill the vector lanes.
A rotor with one point has no axis for it.
"""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from hybrid_mdao.disciplines.numerics import safe_sqrt
from hybrid_mdao.disciplines.wind.turbine import Turbine
from hybrid_mdao.disciplines.wind.wakes.model import Combination, Wake, WakeModel

# Turbines abreast of each other must not wake each other through rounding in the rotation.
_ABREAST = 1e-9

Totals = tuple[Array, ...]
"""Combined deficits, squared if squares are summed; then added turbulence, if the model has any."""


class Setting(NamedTuple):
    """What all turbines share."""

    turbine: Turbine
    free_speed: Array
    turbulence: Array
    points: tuple[Array, Array]
    """Sideways and up from the hub [m]."""
    profile: Array
    """The free speed at each rotor point over that at the hub."""
    widening: Array


class Source(NamedTuple):
    inflow: Array
    thrust: Array
    turbulence: Array


def combinations(model: WakeModel) -> tuple[Combination, Combination]:
    return model.deficit_combination, model.turbulence_combination


def rotor_speed(model: WakeModel, setting: Setting, totals: Totals) -> Array:
    """The mean speed over each rotor [m/s]."""
    deficit = _resolved(model.deficit_combination, totals[0])
    if model.deficit_combination != "linear":
        deficit = _over_rotor(setting, deficit)
    return setting.free_speed * setting.profile.mean() - deficit


def source_of(model: WakeModel, setting: Setting, totals: Totals) -> Source:
    inflow, turbulence = rotor_speed(model, setting, totals), setting.turbulence
    if len(totals) > 1:
        turbulence = model.local_turbulence(turbulence, _resolved(model.turbulence_combination, totals[1]))
    return Source(inflow, setting.turbine.thrust(inflow), turbulence)


def effects(model: WakeModel, setting: Setting, source: Source, downwind: Array, crosswind: Array) -> Totals:
    """The terms that sources add to the totals of turbines at these offsets from them [m]."""
    turbine, behind = setting.turbine, downwind > _ABREAST
    narrowing = 1 / setting.widening
    side, up = setting.points
    wake = Wake(
        downwind=jnp.where(behind, downwind, turbine.rotor_diameter),
        crosswind=(crosswind + side) * narrowing,
        vertical=up * narrowing,
        rotor_diameter=turbine.rotor_diameter,
        hub_height=turbine.hub_height,
        free_speed=setting.free_speed,
        ambient_turbulence=setting.turbulence,
        **source._asdict(),
    )
    terms = [model.deficit(wake)]
    if model.deficit_combination == "linear":
        terms[0] = _over_rotor(setting, terms[0])
    nearest = jnp.abs(wake.crosswind).min(axis=-3, keepdims=True) if side.ndim else wake.crosswind
    added = model.added_turbulence(wake._replace(crosswind=nearest, vertical=jnp.zeros(())))
    terms += [] if added is None else [added]
    return tuple(
        jnp.where(behind, term**2 if how == "squares" else term, 0.0)
        for term, how in zip(terms, combinations(model), strict=False)
    )


def _over_rotor(setting: Setting, deficit: Array) -> Array:
    weighted = deficit * setting.profile
    return weighted.mean(axis=-3, keepdims=True) if setting.profile.ndim else weighted


def _resolved(how: Combination, total: Array) -> Array:
    return safe_sqrt(total) if how == "squares" else total
