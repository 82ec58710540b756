"""PV output after PVWatts (Dobos 2014), from pvlib's parts, with the shade that rows cast on each other."""

from typing import Any, NamedTuple

import numpy as np
import pvlib
from pvlib.bifacial.utils import vf_row_ground_2d_integ, vf_row_sky_2d_integ

from hybrid_mdao.disciplines.component import PlantComponent
from hybrid_mdao.disciplines.solar.sky import cooling_air, sky_of
from hybrid_mdao.inputs.schema.solar import PVWattsSolar
from hybrid_mdao.inputs.weather import Weather

LONE_ROW_GCR = 0.01
"""Row shading is measured against rows this sparse."""
_OPEN_RACK = pvlib.temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"]["open_rack_glass_polymer"]
_COATING_INDEX = 1.3
_GCR_NODES = np.r_[LONE_ROW_GCR, np.arange(1, 51) / 50]


class Light(NamedTuple):
    """On the panels in the daylight steps [W/m2]."""

    incident: np.ndarray
    absorbed: np.ndarray


class PVWattsArray:
    """Endless rows on level ground.

    Args:
        tilt, azimuth: Of fixed panels, or of the trackers' axis [deg].
    """

    def __init__(self, weather: Weather, settings: PVWattsSolar, tilt: float, azimuth: float) -> None:
        self.settings, self.tilt, self.azimuth = settings, tilt, azimuth
        self.sky = sky_of(weather)
        self._air = cooling_air(weather, self.sky.lit)

    @property
    def row_azimuth(self) -> float:
        """The way that the rows run [deg]."""
        return self.azimuth if self.settings.tracking else self.azimuth - 90

    @property
    def rows_north_south(self) -> bool:
        """Whether they run nearer to that than to east-west."""
        return abs(np.cos(np.radians(self.row_azimuth))) >= 0.5**0.5

    def irradiance(self, gcr: float) -> np.ndarray:
        """In the plane of the array in each step [W/m2], after row shading."""
        return self._in_every_step(self._light(gcr).incident)

    def output(self, gcr: float, dc_ac_ratio: float) -> np.ndarray:
        """AC power over DC rating in each step."""
        settings, light = self.settings, self._light(gcr)
        cell = pvlib.temperature.sapm_cell(light.incident, *self._air, **_OPEN_RACK)
        dc = pvlib.pvsystem.pvwatts_dc(light.absorbed, cell, 1.0, settings.temperature_coefficient)
        efficiency = settings.inverter_efficiency
        return self._in_every_step(
            pvlib.inverter.pvwatts(dc * (1 - settings.loss), 1 / (dc_ac_ratio * efficiency), efficiency)
        )

    def _light(self, gcr: float) -> Light:
        sky, tracking = self.sky, self.settings.tracking
        sun = sky.zenith, sky.azimuth
        rotation, axis_tilt = np.full(len(sky.zenith), self.tilt), 0.0
        if tracking:
            axis_tilt = self.tilt
            angles = pvlib.tracking.singleaxis(
                *sun, axis_tilt, self.azimuth, tracking.max_angle, tracking.backtrack, gcr
            )
            rotation = np.nan_to_num(angles["tracker_theta"])
        surface = pvlib.tracking.calc_surface_orientation(rotation, axis_tilt, self.row_azimuth % 360)
        plane = surface["surface_tilt"], surface["surface_azimuth"]
        open_field = pvlib.irradiance.get_total_irradiance(
            *(*plane, *sun, sky.dni, sky.ghi, sky.dhi),
            dni_extra=sky.extraterrestrial,
            albedo=self.settings.albedo,
            model="perez",
        )
        shaded = pvlib.shading.shaded_fraction1d(
            *sun, self.row_azimuth % 360, rotation, collector_width=gcr, pitch=1.0, axis_tilt=axis_tilt
        )
        beam = np.where(sky.zenith < 90, open_field["poa_direct"] * (1 - shaded), 0.0)
        slope = np.maximum(np.abs(rotation), 0.1)
        open_sky = (1 + np.cos(np.radians(slope))) / 2
        # Perez's model has no answer with the sun below the horizon, where the sky may still be bright.
        from_sky = np.where(sky.zenith < 90, np.nan_to_num(open_field["poa_sky_diffuse"]), sky.dhi * open_sky)
        diffuse = from_sky * vf_row_sky_2d_integ(slope, gcr) / open_sky
        diffuse += open_field["poa_ground_diffuse"] * vf_row_ground_2d_integ(slope, gcr) / (1 - open_sky)
        passed = pvlib.iam.physical(pvlib.irradiance.aoi(*plane, *sun), n_ar=_COATING_INDEX)
        return Light(beam + diffuse, beam * passed + diffuse)

    def _in_every_step(self, by_day: np.ndarray) -> np.ndarray:
        values = np.zeros(len(self.sky.lit))
        values[self.sky.lit] = np.maximum(by_day, 0)
        return values


class PVWattsYield(PlantComponent):
    """`solar_yield` and `gcr_loss` from `gcr`. pvlib runs once for each step of 0.02 that is asked for."""

    def initialize(self) -> None:
        self.declare_data("array", PVWattsArray)
        self.options.declare("dc_ac_ratio", types=(int, float), lower=0)
        self.options.declare("gcr_range", (LONE_ROW_GCR, 1.0), types=tuple, desc="`gcr` is clipped to this")

    def setup(self) -> None:
        self._at_node: dict[int, np.ndarray] = {}
        self.take("gcr", val=0.5)
        self.give("solar_yield", len(self.options["array"].sky.lit))
        self.give("gcr_loss")

    def compute(self, inputs: Any, outputs: Any) -> None:
        gcr = np.clip(inputs["gcr"].item(), *self.options["gcr_range"])
        place = np.interp(gcr, _GCR_NODES, np.arange(len(_GCR_NODES)))
        below = min(int(place), len(_GCR_NODES) - 2)
        lower, upper, lone = self._output(below), self._output(below + 1), self._output(0).sum()
        outputs["solar_yield"] = lower + (place - below) * (upper - lower)
        outputs["gcr_loss"] = 1 - outputs["solar_yield"].sum() / lone if lone else 0.0

    def _output(self, node: int) -> np.ndarray:
        if node not in self._at_node:
            self._at_node[node] = self.options["array"].output(_GCR_NODES[node], self.options["dc_ac_ratio"])
        return self._at_node[node]
