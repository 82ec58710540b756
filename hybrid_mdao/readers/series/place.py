"""Where the site is, from the case or else from its weather files."""

from pathlib import Path

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.readers.series.source import Source
from hybrid_mdao.schema.site import WeatherSite

# Reanalysis cells are up to about 50 km wide.
_NEAR_KM, _FAR_KM = 40.0, 150.0


def site_position(site: WeatherSite, sources: list[Source]) -> tuple[float, float] | None:
    """Latitude and longitude [deg], if anything says."""
    stated = {
        Path(source.table.source).name: (source.latitude, (source.longitude + 180) % 360 - 180)
        for source in sources
        if source.latitude is not None and source.longitude is not None
    }
    first = next(iter(stated.values()), (None, None))
    latitude = first[0] if site.latitude is None else site.latitude
    longitude = first[1] if site.longitude is None else site.longitude
    if latitude is None or longitude is None:
        return None
    given = site.latitude is not None and site.longitude is not None
    if not given:
        assume(
            f"The site is at latitude {latitude:.5g}, longitude {longitude:.6g}, as in {next(iter(stated))}."
        )
    for name, place in stated.items():
        distance = _kilometres(place, (latitude, longitude))
        finding = f"{name} is for ({place[0]:.4g} N, {place[1]:.5g} E), {distance:,.0f} km from the site"
        if distance > _FAR_KM and not given:
            raise InputError(f"{finding}. Use files of one place, or set site.latitude and site.longitude.")
        if distance > _NEAR_KM:
            warn(f"{finding}.")
    return latitude, round(longitude, 10)


def _kilometres(one: tuple[float, float], other: tuple[float, float]) -> float:
    from pyproj import Geod

    return Geod(ellps="WGS84").inv(one[1], one[0], other[1], other[0])[2] / 1e3


def standard_offset(site: WeatherSite, sources: list[Source]) -> float | None:
    """Hours that the site's standard time is ahead of UTC, if the case or a header says."""
    stated = [source.standard_offset for source in sources] + [source.offset or None for source in sources]
    return next((offset for offset in [site.utc_offset, *stated] if offset is not None), None)


def site_altitude(site: WeatherSite, sources: list[Source], pressures: dict[float, np.ndarray]) -> float:
    if site.altitude is not None:
        return site.altitude
    for source in sources:
        if source.altitude is not None:
            assume(
                f"The site is {source.altitude:g} m above sea level, as in {Path(source.table.source).name}."
            )
            return source.altitude
    if not pressures:
        assume("The site is at sea level; set site.altitude if not.")
        return 0.0
    from pvlib.atmosphere import pres2alt

    height = min(pressures)
    altitude = float(round(pres2alt(pressures[height].mean()) - height))
    assume(f"By the mean air pressure the site is {altitude:g} m above sea level; set site.altitude if not.")
    return altitude
