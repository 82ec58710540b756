from dataclasses import replace

import numpy as np
import pytest

from hybrid_mdao.disciplines.solar.array import PVArray, SolarArray
from hybrid_mdao.disciplines.solar.rows import Rows, rows_run_north_south
from hybrid_mdao.schema.solar import HybridSolar
from tests.support import run_alone


@pytest.mark.parametrize(("latitude", "azimuth"), [(45.0, 180.0), (-45.0, 0.0)])
def test_fixed_rows_lose_the_beam_that_their_profile_angle_says(weather, latitude, azimuth):
    nothing = np.zeros(weather.axis.size)
    site = replace(
        weather, location=replace(weather.location, latitude=latitude), dni=nothing + 800, dhi=nothing
    )
    array = PVArray(site, HybridSolar(albedo=0))
    zenith, bearing = np.radians([array.sky.zenith, array.sky.azimuth - azimuth])
    profile = np.arctan(np.tan(zenith) * np.cos(bearing))
    lit = np.minimum(np.cos(profile) / (0.7 * np.cos(np.radians(30) - profile)), 1)
    dense, lone = (array.irradiance(Rows(30.0, azimuth, gcr))[array.sky.lit] for gcr in (0.7, 0.01))
    seen = (lone > 1) & (array.sky.zenith < 85)
    assert lit[seen].min() < 0.5
    assert not rows_run_north_south(azimuth, tracking=False)
    np.testing.assert_allclose(dense[seen] / lone[seen], lit[seen], atol=1e-6)


def test_yield_between_nodes_is_that_of_a_direct_run(weather):
    solar = HybridSolar(tracking={})
    array = SolarArray(weather=weather, solar=solar, gcr_range=(0.1, 0.9))
    problem = run_alone(array, gcr=0.43, tilt=0, azimuth=180, dc_ac_ratio=1.6)
    direct = PVArray(weather, solar).output(Rows(0.0, 180.0, 0.43), 1.6)
    assert problem["solar_yield"].sum() == pytest.approx(direct.sum(), rel=1e-4)
