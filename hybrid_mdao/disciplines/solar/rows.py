"""The irradiance on endless rows of panels on level ground, with the shade that they cast on each other."""

from typing import NamedTuple

import numpy as np
import pvlib
from pvlib.bifacial import infinite_sheds
from pvlib.bifacial.utils import vf_row_ground_2d_integ, vf_row_sky_2d_integ

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.disciplines.solar.sky import Sky
from hybrid_mdao.schema.solar import Solar

# Views of the sky and the ground are not defined for a slope [deg] of zero.
_LEAST_SLOPE = 0.1


class Rows(NamedTuple):
    """Tilt and azimuth [deg] of fixed panels, or of the trackers' axis. With no `gcr` a row stands alone."""

    tilt: float
    azimuth: float
    gcr: float | None


class Irradiance(NamedTuple):
    """In the plane of the panels in the daylight steps [W/m2]. `rear` is already times the bifaciality."""

    beam: np.ndarray
    diffuse: np.ndarray
    rear: np.ndarray | float
    angle_of_incidence: np.ndarray

    @property
    def front(self) -> np.ndarray:
        return self.beam + self.diffuse


def row_azimuth(azimuth: float, tracking: bool) -> float:
    """The way that the rows run [deg]."""
    return (azimuth if tracking else azimuth - 90) % 360


def rows_run_north_south(azimuth: float, tracking: bool) -> bool:
    """Whether they run nearer to that than to east-west."""
    return bool(abs(np.cos(np.radians(row_azimuth(azimuth, tracking)))) >= 0.5**0.5)


def irradiance_on_rows(sky: Sky, rows: Rows, settings: Solar, sky_model: str) -> Irradiance:
    """Other rows shade the beam in each step, and hide part of the sky and the ground.

    Args:
        sky_model: pvlib's name of the model of the sky's diffuse irradiance.
    """
    sun, tracking, along = (
        (sky.zenith, sky.azimuth),
        settings.tracking,
        row_azimuth(rows.azimuth, bool(settings.tracking)),
    )
    rotation, axis_tilt = np.full(len(sky.zenith), float(rows.tilt)), 0.0
    plane = rotation, np.full(len(rotation), float(rows.azimuth))
    if tracking:
        axis_tilt, backtracks = rows.tilt, tracking.backtrack and rows.gcr is not None
        angles = pvlib.tracking.singleaxis(
            *sun, axis_tilt, rows.azimuth, tracking.max_angle, backtracks, rows.gcr or 1
        )
        rotation = np.nan_to_num(
            angles["tracker_theta"]
        )  # With the sun down it rests in the plane of its axis.
        surface = pvlib.tracking.calc_surface_orientation(rotation, axis_tilt, along)
        plane = surface["surface_tilt"], surface["surface_azimuth"]
    open_field = pvlib.irradiance.get_total_irradiance(
        *(*plane, *sun, sky.dni, sky.ghi, sky.dhi),
        dni_extra=sky.extraterrestrial,
        albedo=settings.albedo,
        model=sky_model,
    )
    incidence = pvlib.irradiance.aoi(*plane, *sun)
    if rows.gcr is None:
        return Irradiance(open_field["poa_direct"], open_field["poa_diffuse"], 0.0, incidence)
    shaded = pvlib.shading.shaded_fraction1d(
        *sun, along, rotation, collector_width=rows.gcr, pitch=1.0, axis_tilt=axis_tilt
    )
    beam = np.where(sky.zenith < 90, open_field["poa_direct"] * (1 - shaded), 0.0)
    slope = np.maximum(np.abs(rotation), _LEAST_SLOPE)
    open_sky = (1 + np.cos(np.radians(slope))) / 2
    # Perez's model has no answer with the sun below the horizon, where the sky may still be bright.
    from_sky = np.where(sky.zenith < 90, np.nan_to_num(open_field["poa_sky_diffuse"]), sky.dhi * open_sky)
    diffuse = from_sky * vf_row_sky_2d_integ(slope, rows.gcr) / open_sky
    diffuse += open_field["poa_ground_diffuse"] * vf_row_ground_2d_integ(slope, rows.gcr) / (1 - open_sky)
    return Irradiance(beam, diffuse, _on_the_rear(sky, plane, rows.gcr, settings), incidence)


def _on_the_rear(
    sky: Sky, plane: tuple[np.ndarray, np.ndarray], gcr: float, settings: Solar
) -> np.ndarray | float:
    """By the infinite-sheds model of Mikofski et al. (2019)."""
    bifacial = settings.bifacial
    if bifacial is None:
        return 0.0
    if bifacial.height < bifacial.row_width / 2 * np.sin(np.radians(plane[0].max())):
        raise InputError("At this slope the rows would reach into the ground. Raise solar.bifacial.height.")
    rear = infinite_sheds.get_irradiance_poa(
        *(180 - plane[0], (plane[1] + 180) % 360, sky.zenith, sky.azimuth),
        *(gcr, bifacial.height, bifacial.row_width / gcr, sky.ghi, sky.dhi, sky.dni, settings.albedo),
    )
    return bifacial.factor * np.nan_to_num(rear["poa_global"])
