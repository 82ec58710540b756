"""The one chain from the weather to PV output per MW of modules: sky, rows, modules and inverters."""

from functools import lru_cache
from typing import Any

import numpy as np

from hybrid_mdao.data.weather import Weather
from hybrid_mdao.disciplines.component import OutOfRangeError, PlantComponent
from hybrid_mdao.disciplines.solar.modules import MODULE_MODELS
from hybrid_mdao.disciplines.solar.rows import Irradiance, Rows, irradiance_on_rows
from hybrid_mdao.disciplines.solar.sky import cooling_air, sky_of
from hybrid_mdao.schema.solar import SizingSolar, Solar

LONE_ROW_GCR = 0.01
"""Row shading is measured against rows this sparse."""
_GCR_NODES = np.r_[LONE_ROW_GCR, np.arange(1, 51) / 50]
# The conditions at which a module is rated [W/m2, degC].
_RATED_IRRADIANCE, _RATED_TEMPERATURE = 1000.0, 25.0


class PVArray:
    """Rows of panels in one site's weather, at any orientation and spacing."""

    def __init__(self, weather: Weather, settings: Solar) -> None:
        self._settings, self.sky = settings, sky_of(weather)
        self.modules = MODULE_MODELS[settings.model](self.sky, cooling_air(weather, self.sky.lit), settings)
        # A search asks for the same rows again and again.
        self._on_rows = lru_cache(8)(self._irradiance_on_rows)
        self.output = lru_cache(len(_GCR_NODES))(self._output)

    def irradiance(self, rows: Rows) -> np.ndarray:
        """On the front of the panels in each step [W/m2], after row shading."""
        return self._in_every_step(self._on_rows(rows).front)

    def _output(self, rows: Rows, dc_ac_ratio: float) -> np.ndarray:
        """AC power over DC rating in each step, before the plant's AC limit."""
        irradiance = self._on_rows(rows)
        cell = self.modules.cell_temperature(irradiance)
        return self._in_every_step(self.modules.ac_yield(irradiance, cell, dc_ac_ratio))

    def losses(self, rows: Rows, dc_ac_ratio: float) -> dict[str, float]:
        """The shares of energy that are lost between the irradiance on the panels and the AC output."""
        irradiance, system = self._on_rows(rows), self._settings.loss
        nominal = (irradiance.front + irradiance.rear).sum() / _RATED_IRRADIANCE
        cool = self.modules.ac_yield(irradiance, _RATED_TEMPERATURE, dc_ac_ratio).clip(min=0).sum()
        if not cool:
            return {}
        return {
            "conversion_loss": 1 - cool / (1 - system) / nominal,
            "heat_loss": 1 - self.output(rows, dc_ac_ratio).sum() / cool,
            "system_loss": system,
        }

    def _irradiance_on_rows(self, rows: Rows) -> Irradiance:
        return irradiance_on_rows(self.sky, rows, self._settings, self.modules.sky_model)

    def _in_every_step(self, by_day: np.ndarray) -> np.ndarray:
        values = np.zeros(len(self.sky.lit))
        values[self.sky.lit] = np.maximum(by_day, 0)
        return values


class SolarArray(PlantComponent):
    """PV output per MW DC in each step, with the shade between rows, by the model that `solar` names."""

    def initialize(self) -> None:
        self.declare_data("weather", Weather)
        self.declare_block("solar", SizingSolar, Solar)
        self.options.declare(
            "gcr_range",
            None,
            types=tuple,
            desc="Makes `gcr` an input, which is clipped to this (lower, upper)",
        )

    def setup(self) -> None:
        weather = self.options["weather"]
        self._array = PVArray(weather, self.options["solar"])
        inputs = ["tilt", "azimuth", *["dc_ac_ratio"] * self._array.modules.reads_dc_ac_ratio]
        inputs += ["gcr"] * bool(self.options["gcr_range"])
        for name in inputs:
            self.add_input(name)
        self.add_output("solar_yield", shape=weather.axis.size)
        self.add_output("open_yield", shape=weather.axis.size)
        self.add_output("gcr_loss")
        # pvlib cannot be traced, and there are few inputs.
        self.declare_partials("*", inputs, method="fd", form="central", step=1e-4)

    def setup_partials(self) -> None:
        """The Jacobian has few columns, so check_partials may take it whole."""

    def losses(self) -> dict[str, float]:
        """`PVArray.losses` where the model stands. Only reports need them, so they are not outputs."""
        tilt, azimuth = (self.get_val(name).item() for name in ("tilt", "azimuth"))
        ratio = self.get_val("dc_ac_ratio").item() if self._array.modules.reads_dc_ac_ratio else 1.0
        limits = self.options["gcr_range"]
        gcr = float(np.clip(self.get_val("gcr").item(), *limits)) if limits else self.options["solar"].gcr
        return self._array.losses(Rows(tilt, azimuth, gcr), ratio)

    def compute(self, inputs: Any, outputs: Any) -> None:
        angles = inputs["tilt"].item(), inputs["azimuth"].item()
        ratio = inputs["dc_ac_ratio"].item() if "dc_ac_ratio" in inputs else 1.0
        if not ratio > 0:
            raise OutOfRangeError(f"dc_ac_ratio is {ratio:g}. Keep it above zero.")

        def output(gcr: float | None) -> np.ndarray:
            return self._array.output(Rows(*angles, gcr), ratio)

        if self.options["gcr_range"]:  # pvlib then runs once for each step of 0.02 that is asked for.
            gcr = np.clip(inputs["gcr"].item(), *self.options["gcr_range"])
            place = np.interp(gcr, _GCR_NODES, np.arange(len(_GCR_NODES)))
            below = min(int(place), len(_GCR_NODES) - 2)
            lower, upper = output(_GCR_NODES[below]), output(_GCR_NODES[below + 1])
            shaded = lower + (place - below) * (upper - lower)
        else:
            gcr = self.options["solar"].gcr
            shaded = output(gcr)
        alone = shaded if gcr is None else output(LONE_ROW_GCR)
        outputs["solar_yield"], outputs["open_yield"] = shaded, alone
        outputs["gcr_loss"] = 1 - shaded.sum() / alone.sum() if alone.any() else 0.0


class SandiaYield(SolarArray):
    """The name of SolarArray in release 1.0.0."""
