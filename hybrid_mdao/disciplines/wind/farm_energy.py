"""A wind farm's energy in a year, from its layout and a wind rose."""

from functools import partial
from typing import Any, NamedTuple

import jax
import numpy as np
from jax import Array

from hybrid_mdao.data.time_axis import HOURS_PER_YEAR
from hybrid_mdao.data.wind_rose import WindRose
from hybrid_mdao.disciplines.wind.climate import productive
from hybrid_mdao.disciplines.wind.farm_component import FarmComponent
from hybrid_mdao.disciplines.wind.fleet import Fleet
from hybrid_mdao.disciplines.wind.turbine import Turbine, evaluated
from hybrid_mdao.disciplines.wind.turbine_choice import rated_power
from hybrid_mdao.disciplines.wind.wakes.engine import Inflow, farm_power, turbine_speeds
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel


class Climate(NamedTuple):
    """A turbine in a rose. `hours` is the time per year in each bin, less the share that is lost anyway."""

    turbine: Turbine
    inflow: Inflow
    hours: Any

    @classmethod
    def of(
        cls,
        turbine: Turbine,
        rose: WindRose,
        turbulence: float = 0.1,
        shear_exponent: float = 0.0,
        loss: float = 0.0,
    ) -> "Climate":
        rose = productive(rose, turbine)
        inflow = Inflow(rose.directions, rose.speeds, turbulence, shear_exponent).with_pairing()
        climate = cls(turbine, inflow, HOURS_PER_YEAR * (1 - loss) * rose.frequency)
        return jax.device_put(jax.tree.map(lambda leaf: np.asarray(leaf, dtype=float), climate))

    def widened(self, factor: float) -> "Climate":
        return self._replace(inflow=self.inflow._replace(widening=jax.device_put(np.float64(factor))))


@partial(jax.jit, static_argnames="model")
def annual_energy(model: WakeModel, positions: Array, climate: Climate, in_use: Array | None = None) -> Array:
    """Energy [MWh] for positions [m] of shape (2, turbines)."""
    fleet = Fleet(positions[0], positions[1], climate.turbine, in_use)
    return (farm_power(model, fleet, climate.inflow) * climate.hours).sum()


energy_and_gradient = jax.jit(jax.value_and_grad(annual_energy, argnums=1), static_argnums=0)


@partial(jax.jit, static_argnames="model")
def turbine_energies(
    model: WakeModel, positions: Array, climate: Climate, in_use: Array | None = None
) -> Array:
    """Energy [MWh] by direction and turbine."""
    speeds = turbine_speeds(model, Fleet(positions[0], positions[1], climate.turbine, in_use), climate.inflow)
    return (climate.turbine.power(speeds) * climate.hours[..., None]).sum(axis=1)


def unwaked_energy(model: WakeModel, climate: Climate) -> np.ndarray:
    """Energy [MWh] of one turbine alone, by direction."""
    turbine, inflow, hours = jax.device_get(climate)
    heights = 1 + turbine.rotor_diameter / (2 * turbine.hub_height) * np.asarray(model.rotor_points()[1])
    return hours @ evaluated(turbine.power, inflow.speeds * np.mean(heights**inflow.shear_exponent))


class FarmEnergy(FarmComponent):
    """A farm's yearly energy and wake loss in a wind rose, from its layout, with exact gradients."""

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
        self._at_full_power = options["n_turbines"] * rated_power(options["turbine"]) * HOURS_PER_YEAR
        self.fine_model = options["wake"], self.climate_for(options["rose"])
        self.coarse_model = (
            options["coarse_wake"] or options["wake"],
            self.climate_for(options["coarse_rose"]) if options["coarse_rose"] else self.fine_model[1],
        )
        self._unwaked = [
            options["n_turbines"] * unwaked_energy(*pair).sum()
            for pair in (self.fine_model, self.coarse_model)
        ]

    @property
    def has_coarse_form(self) -> bool:
        return bool(self.options["coarse_rose"] or self.options["coarse_wake"])

    def climate_for(self, rose: WindRose) -> Climate:
        settings = (self.options[name] for name in ("turbulence_intensity", "shear_exponent", "loss"))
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
        model, climate = self.coarse_model if self.coarse else self.fine_model
        energy = float(annual_energy(model, np.stack([inputs["x"], inputs["y"]]), climate))
        lost = self._unwaked[self.coarse] - energy
        # Coarse bins keep the energy lost to wakes, not the total.
        outputs["aep"] = self._unwaked[False] - lost if self.coarse else energy
        outputs["wake_loss"] = lost / self._unwaked[False]
        outputs["capacity_factor"] = outputs["aep"] / self._at_full_power
        outputs["gross_aep"] = self._unwaked[False] / (1 - self.options["loss"])

    def compute_partials(self, inputs: Any, partials: Any) -> None:
        model, climate = self.coarse_model if self.coarse else self.fine_model
        gradient = np.asarray(energy_and_gradient(model, np.stack([inputs["x"], inputs["y"]]), climate)[1])
        for name, row in zip("xy", gradient, strict=True):
            partials["aep", name], partials["wake_loss", name] = row, -row / self._unwaked[False]
            partials["capacity_factor", name] = row / self._at_full_power
