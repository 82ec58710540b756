"""The shade on a PV block whose orientation and turbines are part of the design."""

from functools import cache
from typing import Any

import jax
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.component import Arrays, JaxComponent, PlantComponent
from hybrid_mdao.disciplines.solar.flicker import FlickerIntegral, flicker_loss
from hybrid_mdao.disciplines.solar.flicker_map import flicker_map
from hybrid_mdao.disciplines.solar.pvwatts import LONE_ROW_GCR, PVWattsArray
from hybrid_mdao.inputs.schema.codesign import CodesignSolar
from hybrid_mdao.inputs.schema.sizing import PlantDesign
from hybrid_mdao.inputs.schema.solar import PVWattsSolar
from hybrid_mdao.inputs.weather import Weather

# One map serves all turbines whose diameter [m], and hub height in diameters, round to the same.
_DIAMETER_STEP, _HEIGHT_STEP = 20.0, 0.1


class _OnRows(PlantComponent):
    def initialize(self) -> None:
        self.declare_data("weather", Weather)
        self.declare_block("solar", CodesignSolar)

    def usual_rows(self) -> PVWattsArray:
        weather, settings = self.options["weather"], self.options["solar"]
        usual = PlantDesign().oriented(weather.location.latitude, settings.tracking is not None)
        rows = PVWattsSolar(tracking=settings.tracking, albedo=settings.albedo)
        return PVWattsArray(weather, rows, usual.tilt or 0.0, usual.azimuth or 0.0)


class RowShade(_OnRows):
    """`gcr_loss`, the year's light that rows take from each other, from tilt and azimuth."""

    def setup(self) -> None:
        self._rows, self._last = self.usual_rows(), (np.nan, np.nan, 0.0)
        self.take("tilt")
        self.take("azimuth")
        self.give("gcr_loss")
        self.declare_partials("gcr_loss", "*", method="fd", form="central", step=1e-2)

    def compute(self, inputs: Any, outputs: Any) -> None:
        rows, angles = self._rows, (inputs["tilt"].item(), inputs["azimuth"].item())
        if angles != self._last[:2]:
            rows.tilt, rows.azimuth = angles
            shaded, lone = (rows.irradiance(gcr).sum() for gcr in (self.options["solar"].gcr, LONE_ROW_GCR))
            self._last = (*angles, 1 - shaded / lone if lone else 0.0)
        outputs["gcr_loss"] = self._last[2]


@jax.jit
def block_flicker(
    x: Array,
    y: Array,
    turbine_placed: Array,
    block_x: Array,
    block_y: Array,
    block_width: Array,
    block_height: Array,
    rotor_diameter: Array,
    hub_height: Array,
    held: FlickerIntegral,
) -> Arrays:
    """`held` has its cells in diameters. The hub height only chooses the map."""
    integral = held._replace(cell=held.cell * rotor_diameter)
    return flicker_loss(x, y, turbine_placed, block_x, block_y, block_width, block_height, integral)


class BlockFlicker(_OnRows, JaxComponent):
    """`flicker_loss`, from the map of the nearest standard turbine, stretched to this one's diameter."""

    def initialize(self) -> None:
        super().initialize()
        self.options.declare("n_turbines", types=int, lower=1, desc="Length of x and y")

    def setup(self) -> None:
        weather, settings, rows = self.options["weather"], self.options["solar"], self.usual_rows()

        @cache
        def integral(diameter: float, height: float) -> FlickerIntegral:
            if diameter == 0:  # Only the shapes are asked for.
                return FlickerIntegral(np.zeros((8, 8)), 1.0)
            weights, strings = rows.irradiance(settings.gcr), rows.rows_north_south
            found = flicker_map(
                weather, diameter, height * diameter, weights, settings.flicker, rows_north_south=strings
            )
            return jax.device_put(FlickerIntegral.of(found)._replace(cell=found.cell / diameter))

        self._integral = integral
        self.wrap(block_flicker, dict.fromkeys(("x", "y", "turbine_placed"), self.options["n_turbines"]))

    def hold(self, arguments: dict[str, np.ndarray]) -> FlickerIntegral:
        diameter = float(arguments["rotor_diameter"])
        height = _HEIGHT_STEP * round(float(arguments["hub_height"]) / (diameter or 1.0) / _HEIGHT_STEP)
        return self._integral(diameter and _DIAMETER_STEP * max(round(diameter / _DIAMETER_STEP), 1), height)


@jax.jit
def shaded_yield(open_yield: Array, gcr_loss: Array, flicker_loss: Array) -> Arrays:
    return {"solar_yield": open_yield * (1 - gcr_loss) * (1 - flicker_loss)}


class ShadedYield(JaxComponent):
    """Both losses, spread over the steps in proportion to the light."""

    def initialize(self) -> None:
        self.options.declare("n_steps", types=int)

    def setup(self) -> None:
        self.wrap(shaded_yield, {"open_yield": self.options["n_steps"]})
