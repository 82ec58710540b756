"""PV output from one module on one micro-inverter, by Sandia's models in pvlib, scaled to the plant."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pvlib

from hybrid_mdao.disciplines.component import PlantComponent
from hybrid_mdao.disciplines.solar.sky import Sky, cooling_air, sky_of
from hybrid_mdao.errors import InputError, suggest
from hybrid_mdao.inputs.schema.plant import SandiaSolar
from hybrid_mdao.inputs.weather import Weather

_OPEN_RACK = pvlib.temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"]["open_rack_glass_glass"]


@cache
def _database(name: str) -> pd.DataFrame:
    return pvlib.pvsystem.retrieve_sam(name)


def _equipment(database: str, name: str, key: str) -> dict[str, Any]:
    entries = _database(database)
    if name not in entries:
        hint = suggest(name, entries.columns)
        hint = hint if hint.startswith("Did") else f"pvlib.pvsystem.retrieve_sam('{database}') lists them."
        raise InputError(f"{key}: pvlib's database has no '{name}'. {hint}")
    return entries[name].to_dict()


class SandiaArray:
    """Output per unit of module rating, for any orientation."""

    def __init__(self, weather: Weather, settings: SandiaSolar) -> None:
        self.settings = settings
        self.sky: Sky = sky_of(weather)
        self.air_temperature, self.wind_speed = cooling_air(weather, self.sky.lit)
        self.module = _equipment("SandiaMod", settings.module, "solar.module")
        self.inverter = _equipment("CECInverter", settings.inverter, "solar.inverter")
        self.rating = self.module["Impo"] * self.module["Vmpo"]
        if not 0.5 < self.inverter["Pdco"] / self.rating < 2:
            raise InputError(
                f"solar.inverter takes {self.inverter['Pdco']:.0f} W and solar.module gives "
                f"{self.rating:.0f} W. Choose a micro-inverter that suits one module."
            )
        self.spectrum = 1.0
        if settings.spectral_correction:
            self.spectrum = pvlib.spectrum.spectral_factor_sapm(self.sky.absolute_airmass, self.module)

    def output(self, tilt: float, azimuth: float) -> np.ndarray:
        """AC power over DC rating in each step, before the plant's AC limit. Angles in degrees."""
        sky = self.sky
        slope, facing = self._surface(tilt, azimuth)
        light = pvlib.irradiance.get_total_irradiance(
            *(slope, facing, sky.zenith, sky.azimuth, sky.dni, sky.ghi, sky.dhi),
            dni_extra=sky.extraterrestrial,
            albedo=self.settings.albedo,
            model="haydavies",
        )
        beam_share = pvlib.iam.sapm(pvlib.irradiance.aoi(slope, facing, sky.zenith, sky.azimuth), self.module)
        effective = self.spectrum * (
            light["poa_direct"] * beam_share + self.module["FD"] * light["poa_diffuse"]
        )
        cell = pvlib.temperature.sapm_cell(
            light["poa_global"], self.air_temperature, self.wind_speed, **_OPEN_RACK
        )
        with np.errstate(invalid="ignore"):
            dc = pvlib.pvsystem.sapm(effective, cell, self.module)
            ac = pvlib.inverter.sandia(dc["v_mp"], dc["p_mp"], self.inverter)
        output = np.zeros(len(sky.lit))
        output[sky.lit] = np.maximum(np.nan_to_num(ac), 0) / self.rating * (1 - self.settings.loss)
        return output

    def _surface(self, tilt: float, azimuth: float) -> tuple[Any, Any]:
        tracking = self.settings.tracking
        if tracking is None:
            return tilt, azimuth
        angles = pvlib.tracking.singleaxis(
            self.sky.zenith,
            self.sky.azimuth,
            tilt,
            azimuth,
            tracking.max_angle,
            tracking.backtrack,
            tracking.gcr,
        )
        # With the sun down a tracker rests in the plane of its axis.
        return np.nan_to_num(angles["surface_tilt"], nan=tilt), np.nan_to_num(
            angles["surface_azimuth"], nan=azimuth
        )


class SandiaYield(PlantComponent):
    """Output per MW DC in each step, from tilt and azimuth."""

    def initialize(self) -> None:
        self.declare_data("weather", Weather)
        self.declare_block("solar", SandiaSolar)

    def setup(self) -> None:
        self._array = SandiaArray(self.options["weather"], self.options["solar"])
        self.take("tilt")
        self.take("azimuth")
        self.give("solar_yield", self.options["weather"].axis.size)
        # pvlib cannot be traced, and there are only two inputs.
        self.declare_partials("solar_yield", ["tilt", "azimuth"], method="fd", form="central", step=1e-4)

    def compute(self, inputs: Any, outputs: Any) -> None:
        outputs["solar_yield"] = self._array.output(inputs["tilt"].item(), inputs["azimuth"].item())
