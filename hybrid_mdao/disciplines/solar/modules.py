"""The module models: from irradiance on the panels to AC power, before the plant's AC limit."""

from functools import cache
from typing import Any, ClassVar, Protocol

import numpy as np
import pandas as pd
import pvlib

from hybrid_mdao.common.errors import InputError, suggest
from hybrid_mdao.disciplines.solar.rows import Irradiance
from hybrid_mdao.disciplines.solar.sky import Sky
from hybrid_mdao.schema.solar import Solar

_RACKS = pvlib.temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"]
_COATING_INDEX = 1.3
Air = tuple[np.ndarray, np.ndarray | float]
"""Temperature [degC] and speed [m/s] of the air round the panels."""


class ModuleModel(Protocol):
    sky_model: ClassVar[str]
    """pvlib's name of the model of diffuse irradiance that goes with it."""
    reads_dc_ac_ratio: ClassVar[bool]

    def __init__(self, sky: Sky, air: Air, settings: Solar) -> None: ...

    def cell_temperature(self, irradiance: Irradiance) -> np.ndarray:
        """In the daylight steps [degC]."""

    def ac_yield(self, irradiance: Irradiance, cell: np.ndarray | float, dc_ac_ratio: float) -> np.ndarray:
        """AC power over DC rating in the daylight steps, with the cells at the temperature `cell`."""


class Sandia:
    """One module on one micro-inverter, by Sandia's models, scaled to the plant."""

    sky_model: ClassVar[str] = "haydavies"
    reads_dc_ac_ratio: ClassVar[bool] = False

    def __init__(self, sky: Sky, air: Air, settings: Solar) -> None:
        self._air, self._loss = air, settings.loss
        self.module = _equipment("SandiaMod", settings.module_name, "solar.module")
        self.inverter = _equipment("CECInverter", settings.inverter, "solar.inverter")
        self._rating = self.module["Impo"] * self.module["Vmpo"]
        if not 0.5 < self.inverter["Pdco"] / self._rating < 2:
            raise InputError(
                f"solar.inverter takes {self.inverter['Pdco']:.0f} W and solar.module gives "
                f"{self._rating:.0f} W. Choose a micro-inverter that suits one module."
            )
        self._spectrum = 1.0
        if settings.spectral_correction:
            self._spectrum = pvlib.spectrum.spectral_factor_sapm(sky.absolute_airmass, self.module)

    def cell_temperature(self, irradiance: Irradiance) -> np.ndarray:
        return _cell_temperature(irradiance, self._air, "open_rack_glass_glass")

    def ac_yield(self, irradiance: Irradiance, cell: np.ndarray | float, dc_ac_ratio: float) -> np.ndarray:
        module = self.module
        beam = irradiance.beam * pvlib.iam.sapm(irradiance.angle_of_incidence, module)
        effective = self._spectrum * (beam + module["FD"] * irradiance.diffuse + irradiance.rear)
        with np.errstate(invalid="ignore"):
            dc = pvlib.pvsystem.sapm(effective, cell, module)
            ac = pvlib.inverter.sandia(dc["v_mp"], dc["p_mp"], self.inverter)
        return np.nan_to_num(ac) / self._rating * (1 - self._loss)


class PVWatts:
    """A present-day crystalline module with an anti-reflective coating, after PVWatts (Dobos 2014)."""

    sky_model: ClassVar[str] = "perez"
    reads_dc_ac_ratio: ClassVar[bool] = True

    def __init__(self, sky: Sky, air: Air, settings: Solar) -> None:
        self._air, self._settings = air, settings

    def cell_temperature(self, irradiance: Irradiance) -> np.ndarray:
        return _cell_temperature(irradiance, self._air, "open_rack_glass_polymer")

    def ac_yield(self, irradiance: Irradiance, cell: np.ndarray | float, dc_ac_ratio: float) -> np.ndarray:
        settings, efficiency = self._settings, self._settings.inverter_efficiency
        beam = irradiance.beam * pvlib.iam.physical(irradiance.angle_of_incidence, n_ar=_COATING_INDEX)
        absorbed = beam + irradiance.diffuse + irradiance.rear
        dc = (1 - settings.loss) * pvlib.pvsystem.pvwatts_dc(
            absorbed, cell, 1.0, settings.temperature_coefficient
        )
        full_load = 1 / (dc_ac_ratio * efficiency)
        # The AC limit comes later, after flicker and ageing.
        return np.where(dc > full_load, efficiency * dc, pvlib.inverter.pvwatts(dc, full_load, efficiency))


MODULE_MODELS: dict[str, type[ModuleModel]] = {"sandia": Sandia, "pvwatts": PVWatts}


def _cell_temperature(irradiance: Irradiance, air: Air, rack: str) -> np.ndarray:
    return pvlib.temperature.sapm_cell(irradiance.front + irradiance.rear, *air, **_RACKS[rack])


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
