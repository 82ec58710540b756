"""A wind farm's energy in a year, from its layout and a wind rose."""

from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.data.time_axis import HOURS_PER_YEAR
from hybrid_mdao.data.wind_rose import WindRose
from hybrid_mdao.disciplines.wind.climate import productive
from hybrid_mdao.disciplines.wind.farm_component import FarmComponent
from hybrid_mdao.disciplines.wind.fleet import Fleet
from hybrid_mdao.disciplines.wind.siting import PLAIN, Siting
from hybrid_mdao.disciplines.wind.turbine import Turbine, evaluated
from hybrid_mdao.disciplines.wind.turbine_choice import rated_power
from hybrid_mdao.disciplines.wind.wakes.engine import (
    Inflow,
    farm_power,
    has_kernel,
    turbine_speeds,
    unwaked_power,
)
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel
from hybrid_mdao.disciplines.wind.wakes.probe import added_power

# A resource grid divides each turbine's frequencies by the site's, which therefore must not be zero.
_LEAST_FREQUENCY = 1e-100
# Wakes are kept for the gradient between so many values. Fewer are solved again sooner than JAX hands them
# over, and with more a run that wants no gradient would take too much memory.
_FEWEST_VALUES_KEPT, _MOST_VALUES_KEPT = 1e5, 1e7


class Climate(NamedTuple):
    """A turbine in a rose. `hours` is the time per year in each bin, less the share that is lost anyway.

    On terrain the unwaked energy depends on the positions, and coarse bins would blur that. A coarse climate
    then takes the unwaked energy from `fine`, and gives only the energy lost to wakes itself.
    """

    turbine: Turbine
    inflow: Inflow
    hours: Any
    siting: Siting = PLAIN
    fine: "Climate | None" = None

    @classmethod
    def of(
        cls,
        turbine: Turbine,
        rose: WindRose,
        turbulence: float = 0.1,
        shear_exponent: float = 0.0,
        loss: float = 0.0,
        siting: Siting = PLAIN,
    ) -> "Climate":
        rose = productive(rose, turbine, siting)
        frequency = rose.frequency
        if siting.terrain and siting.terrain.gives_frequencies:
            frequency = np.maximum(frequency, _LEAST_FREQUENCY)
            siting = siting._replace(terrain=siting.terrain._replace(site_frequency=frequency))
        inflow = Inflow(rose.directions, rose.speeds, turbulence, shear_exponent).with_pairing()
        climate = cls(turbine, inflow, HOURS_PER_YEAR * (1 - loss) * frequency, siting)
        return jax.device_put(jax.tree.map(lambda leaf: np.asarray(leaf, dtype=float), climate))

    def standing_in_for(self, fine: "Climate") -> "Climate":
        return self._replace(fine=fine) if self.siting.terrain else self

    def widened(self, factor: float) -> "Climate":
        return self._replace(inflow=self.inflow._replace(widening=jax.device_put(np.float64(factor))))

    def fleet(self, positions: Array, in_use: Array | None = None) -> Fleet:
        return self.siting.fleet(positions[0], positions[1], self.turbine, self.inflow, in_use)

    def for_single_turbines(self) -> "Climate":
        """For turbines of type 0 in any number, with no neighbours."""
        siting = self.siting.without_neighbours()._replace(own_types=None)
        return self._replace(siting=siting, fine=self.fine and self.fine.for_single_turbines())


@partial(jax.jit, static_argnames="model")
def annual_energy(model: WakeModel, positions: Array, climate: Climate, in_use: Array | None = None) -> Array:
    """Energy [MWh] for positions [m] of shape (2, turbines)."""
    energy = (farm_power(model, climate.fleet(positions, in_use), climate.inflow) * climate.hours).sum()
    return energy + _missed_by_coarse_bins(model, positions, climate, in_use).sum()


energy_and_gradient = jax.jit(jax.value_and_grad(annual_energy, argnums=1), static_argnums=0)


@partial(jax.jit, static_argnames="model")
def _energy_and_adjoint(model: WakeModel, positions: Array, climate: Climate) -> tuple[Array, Any]:
    """The adjoint holds the solved wakes, so that `_gradient_from` need not solve them again."""
    return jax.vjp(lambda points: annual_energy(model, points, climate), positions)


@jax.jit
def _gradient_from(adjoint: Any) -> Array:
    return adjoint(1.0)[0]


@partial(jax.jit, static_argnames="model")
def turbine_energies(
    model: WakeModel, positions: Array, climate: Climate, in_use: Array | None = None
) -> Array:
    """Energy [MWh] by direction and own turbine."""
    fleet = climate.fleet(positions, in_use)
    power = fleet.power(turbine_speeds(model, fleet, climate.inflow))
    return (power * climate.hours[..., None]).sum(axis=1)[:, : positions.shape[1]]


@partial(jax.jit, static_argnames="model")
def unwaked_energies(
    model: WakeModel, positions: Array, climate: Climate, in_use: Array | None = None
) -> Array:
    """Energy [MWh] with no wakes, by direction and own turbine."""
    alone = climate._replace(siting=climate.siting.without_neighbours())
    power = unwaked_power(model, alone.fleet(positions, in_use), climate.inflow)
    return (power * climate.hours[..., None]).sum(axis=1)


@partial(jax.jit, static_argnames="model")
def _unwaked_gradient(model: WakeModel, positions: Array, climate: Climate) -> Array:
    return jax.grad(lambda points: unwaked_energies(model, points, climate).sum())(positions)


@partial(jax.jit, static_argnames="model")
def added_energy(
    model: WakeModel, positions: Array, places: Array, climate: Climate, in_use: Array | None = None
) -> Array:
    """An estimate of the energy [MWh] that one more turbine of type 0 would add at each place."""
    single = climate.for_single_turbines()
    power = added_power(model, climate.fleet(positions, in_use), single.fleet(places), climate.inflow)
    return jnp.tensordot(climate.hours, power) + _missed_by_coarse_bins(model, places, single, None)


def _missed_by_coarse_bins(
    model: WakeModel, positions: Array, climate: Climate, in_use: Array | None
) -> Array:
    """Unwaked energy [MWh] by turbine."""
    if climate.fine is None:
        return jnp.zeros(())
    fine, coarse = (unwaked_energies(model, positions, bins, in_use) for bins in (climate.fine, climate))
    return fine.sum(axis=0) - coarse.sum(axis=0)


def unwaked_energy(model: WakeModel, climate: Climate) -> np.ndarray:
    """Energy [MWh] of one turbine of type 0 alone in the site's rose, by direction."""
    turbine, inflow, hours = jax.device_get(climate[:3])
    heights = 1 + turbine.rotor_diameter / (2 * turbine.hub_height) * np.asarray(model.rotor_points()[1])
    return hours @ evaluated(turbine.power, inflow.speeds * np.mean(heights**inflow.shear_exponent))


def _is_worth_keeping(model: WakeModel, climate: Climate, n_turbines: int) -> bool:
    rotors = n_turbines + climate.siting.n_neighbours
    values = climate.hours.size * rotors * len(model.rotor_points()[0])
    return has_kernel(model) and _FEWEST_VALUES_KEPT < values < _MOST_VALUES_KEPT


class _Solved(NamedTuple):
    key: tuple[bool, bytes]
    energy: Any
    adjoint: Any


class FarmEnergy(FarmComponent):
    """A farm's yearly energy and wake loss in a wind rose, from its layout, with exact gradients."""

    _solved: _Solved | None = None

    def initialize(self) -> None:
        super().initialize()
        self.declare_data("rose", WindRose, desc="At hub height")
        self.declare_data("coarse_rose", WindRose, default=None, desc="To search on")
        self.declare_data("coarse_wake", WakeModel, default=None, desc="To search with")

    def setup(self) -> None:
        options = self.options
        for name in "xy":
            self.add_input(name, shape=options["n_turbines"])
        for name in ("aep", "wake_loss", "capacity_factor", "gross_aep"):
            self.add_output(name)
        self.declare_partials(["aep", "wake_loss", "capacity_factor"], "*")
        siting, count = options["siting"], options["n_turbines"]
        if siting.terrain:
            self.declare_partials("gross_aep", "*")
        ratings = np.array([rated_power(turbine) for turbine in (options["turbine"], *siting.other_types)])
        types = (
            np.zeros(count, dtype=int)
            if siting.own_types is None
            else np.asarray(siting.own_types, dtype=int)
        )
        self._at_full_power = ratings[types].sum() * HOURS_PER_YEAR
        fine = self.climate_for(options["rose"])
        coarse = (
            self.climate_for(options["coarse_rose"]).standing_in_for(fine) if options["coarse_rose"] else fine
        )
        self.fine_model, self.coarse_model = (
            (options["wake"], fine),
            (options["coarse_wake"] or options["wake"], coarse),
        )
        self._keeps_wakes = [_is_worth_keeping(*form, count) for form in (self.fine_model, self.coarse_model)]
        self._unwaked_if_flat = [
            count * unwaked_energy(wake, climate).sum()
            if siting.own_types is None
            else float(unwaked_energies(wake, np.zeros((2, count)), climate).sum())
            for wake, climate in (self.fine_model, self.coarse_model)
        ]

    @property
    def has_coarse_form(self) -> bool:
        return bool(self.options["coarse_rose"] or self.options["coarse_wake"])

    def climate_for(self, rose: WindRose) -> Climate:
        settings = (
            self.options[name] for name in ("turbulence_intensity", "shear_exponent", "loss", "siting")
        )
        return Climate.of(self.options["turbine"], rose, *settings)

    def energy_alone(self) -> float:
        """Of one turbine with no others near [MWh]."""
        return float(unwaked_energy(self.options["wake"], self.climate_for(self.options["rose"])).sum())

    def device_yields(self) -> np.ndarray:
        """Each turbine's energy [MWh] where the model stands."""
        model, climate = self.fine_model
        return np.asarray(
            turbine_energies(model, np.stack([self._inputs["x"], self._inputs["y"]]), climate)
        ).sum(axis=0)

    def compute(self, inputs: Any, outputs: Any) -> None:
        climate = (self.coarse_model if self.coarse else self.fine_model)[1]
        points = np.array([inputs["x"], inputs["y"]])
        energy, unwaked = self._solve(points), self._unwaked(points)
        if self.coarse and not climate.siting.terrain:
            # Coarse bins keep the energy lost to wakes, not the total.
            energy = unwaked - (self._unwaked_if_flat[True] - energy)
        outputs["aep"] = energy
        outputs["wake_loss"] = (unwaked - energy) / unwaked if unwaked else 0.0
        outputs["capacity_factor"] = energy / self._at_full_power
        outputs["gross_aep"] = unwaked / (1 - self.options["loss"])

    def compute_partials(self, inputs: Any, partials: Any) -> None:
        model, climate = self.coarse_model if self.coarse else self.fine_model
        points = np.stack([inputs["x"], inputs["y"]])
        if self._solved and self._solved.key == (self.coarse, points.tobytes()):
            energy, gradient = self._solved.energy, np.asarray(_gradient_from(self._solved.adjoint))
        else:
            energy, gradient = map(np.asarray, energy_and_gradient(model, points, climate))
        unwaked = self._unwaked(points) or np.inf  # With no wind there is no wake loss.
        gradients = {
            "aep": gradient,
            "wake_loss": -gradient / unwaked,
            "capacity_factor": gradient / self._at_full_power,
        }
        if climate.siting.terrain:
            of_unwaked = np.asarray(_unwaked_gradient(self.fine_model[0], points, self.fine_model[1]))
            gradients["wake_loss"] += energy / unwaked**2 * of_unwaked
            gradients["gross_aep"] = of_unwaked / (1 - self.options["loss"])
        for output, rows in gradients.items():
            partials[output, "x"], partials[output, "y"] = rows

    def _solve(self, points: np.ndarray) -> float:
        model, climate = self.coarse_model if self.coarse else self.fine_model
        self._solved = None
        if not self._keeps_wakes[self.coarse]:
            return float(annual_energy(model, points, climate))
        energy, adjoint = _energy_and_adjoint(model, points, climate)
        self._solved = _Solved((self.coarse, points.tobytes()), float(energy), adjoint)
        return self._solved.energy

    def _unwaked(self, points: np.ndarray) -> float:
        """The farm's energy [MWh] with no wakes, on the fine bins."""
        model, climate = self.fine_model
        if climate.siting.terrain:
            return float(np.sum(np.asarray(unwaked_energies(model, points, climate))))
        return self._unwaked_if_flat[False]
