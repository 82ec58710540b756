"""A wind farm's power in each step of the weather, from its layout."""

from functools import partial
from typing import Any

import jax
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.wind.farm_component import FarmComponent
from hybrid_mdao.disciplines.wind.hub_wind import HubSeries
from hybrid_mdao.disciplines.wind.siting import Siting
from hybrid_mdao.disciplines.wind.turbine import Turbine, evaluated
from hybrid_mdao.disciplines.wind.wakes.engine import Inflow, farm_power, setting_of, unwaked_power
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel
from hybrid_mdao.disciplines.wind.wind_bins import WindBins


@partial(jax.jit, static_argnames="model")
def _unwaked(
    model: WakeModel, points: Array, placed: Array, turbine: Turbine, siting: Siting, inflow: Inflow
) -> Array:
    fleet = siting.without_neighbours().fleet(points[0], points[1], turbine, inflow, placed)
    return unwaked_power(model, fleet, inflow).sum(axis=-1)


@partial(jax.jit, static_argnames="model")
def _waked(
    model: WakeModel, points: Array, placed: Array, turbine: Turbine, siting: Siting, inflow: Inflow
) -> Array:
    return farm_power(model, siting.fleet(points[0], points[1], turbine, inflow, placed), inflow)


class FarmSeries(FarmComponent):
    """A farm's power in each step of a time series, from its layout. It has no derivatives."""

    def initialize(self) -> None:
        super().initialize()
        self.declare_data(
            "wind",
            (HubSeries, tuple),
            set_function=lambda _, wind: HubSeries(*wind),
            desc="Direction [deg] and speed [m/s] at the hub in each step",
        )
        self.declare_data("bins", WindBins, default=None, desc="To search on, in place of every step")
        self.options.declare("step", 1.0, lower=0, desc="Hours of one year that each step stands for")

    @property
    def has_coarse_form(self) -> bool:
        return self.options["bins"] is not None

    @property
    def _is_alike(self) -> bool:
        """Whether all the farm's own turbines would give the same power with no wakes."""
        return self.options["siting"].terrain is None and self.options["siting"].own_types is None

    def setup(self) -> None:
        options, wind, bins = self.options, self.options["wind"], self.options["bins"]
        for name in "xy":
            self.add_input(name, shape=options["n_turbines"])
        self.add_input("turbine_placed", shape=options["n_turbines"], val=1.0)
        self.add_output("wind_power", shape=len(wind.speed))
        self.add_output("wind_aep")
        self.add_output("wake_loss")
        order = np.argsort(wind.direction % 360, kind="stable")
        self._every_step = self._inflow(wind.direction, wind.speed[:, None])
        may_run = self._every_step[1][:, 0] > 0 if self._is_alike else wind.speed > 0
        self._running = order[may_run[order]]
        self._steps = self._inflow(wind.direction[self._running], wind.speed[self._running, None])
        if bins:
            self._bins = self._inflow(bins.directions, np.tile(bins.speeds, (len(bins.directions), 1)))

    def compute(self, inputs: Any, outputs: Any) -> None:
        points, placed = np.stack([inputs["x"], inputs["y"]]), inputs["turbine_placed"] > 0.5
        unwaked = self._without_wakes(points, placed, *self._every_step)[:, 0]
        power = unwaked.copy()
        if self.coarse:
            power -= self.options["bins"].in_steps(self._lost(points, placed, *self._bins))
        elif len(self._running):
            power[self._running] -= self._lost(points, placed, *self._steps)[:, 0]
        outputs["wind_power"] = (1 - self.options["loss"]) * power.clip(0)
        outputs["wind_aep"] = outputs["wind_power"].sum() * self.options["step"]
        outputs["wake_loss"] = 1 - power.clip(0).sum() / unwaked.sum() if unwaked.any() else 0.0

    def _inflow(self, directions: np.ndarray, speeds: np.ndarray) -> tuple[Inflow, np.ndarray]:
        """With the power [MW] of a turbine alone in it."""
        options = self.options
        inflow = Inflow(directions, speeds, options["turbulence_intensity"], options["shear_exponent"])
        over_rotor = np.mean(
            np.asarray(setting_of(options["wake"], (options["turbine"],), inflow).profiles[0])
        )
        return inflow.with_pairing(), evaluated(options["turbine"].power, over_rotor * speeds)

    def _without_wakes(
        self, points: np.ndarray, placed: np.ndarray, inflow: Inflow, alone: np.ndarray
    ) -> np.ndarray:
        if self._is_alike:
            return placed.sum() * alone
        wake, turbine, siting = (self.options[name] for name in ("wake", "turbine", "siting"))
        return np.asarray(_unwaked(wake, points, placed, turbine, siting, inflow))

    def _lost(self, points: np.ndarray, placed: np.ndarray, inflow: Inflow, alone: np.ndarray) -> np.ndarray:
        wake, turbine, siting = (self.options[name] for name in ("wake", "turbine", "siting"))
        power = np.asarray(_waked(wake, points, placed, turbine, siting, inflow))
        return self._without_wakes(points, placed, inflow, alone) - power
