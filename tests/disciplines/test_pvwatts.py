from dataclasses import replace

import numpy as np
import pytest

from hybrid_mdao.disciplines.solar.pvwatts import PVWattsArray, PVWattsYield
from hybrid_mdao.inputs.schema.solar import PVWattsSolar
from tests.support import run_alone


@pytest.mark.parametrize(("latitude", "azimuth"), [(45.0, 180.0), (-45.0, 0.0)])
def test_fixed_rows_lose_the_beam_that_their_profile_angle_says(weather, latitude, azimuth):
    nothing = np.zeros(weather.axis.size)
    site = replace(
        weather, location=replace(weather.location, latitude=latitude), dni=nothing + 800, dhi=nothing
    )
    array = PVWattsArray(site, PVWattsSolar(albedo=0), 30.0, azimuth)
    zenith, bearing = np.radians([array.sky.zenith, array.sky.azimuth - azimuth])
    profile = np.arctan(np.tan(zenith) * np.cos(bearing))
    lit = np.minimum(np.cos(profile) / (0.7 * np.cos(np.radians(30) - profile)), 1)
    dense, lone = (array.irradiance(gcr)[array.sky.lit] for gcr in (0.7, 0.01))
    seen = (lone > 1) & (array.sky.zenith < 85)
    assert lit[seen].min() < 0.5
    assert not array.rows_north_south
    np.testing.assert_allclose(dense[seen] / lone[seen], lit[seen], atol=1e-6)


def test_yield_between_nodes_is_that_of_a_direct_run_and_keeps_the_inverter_limit(weather):
    array = PVWattsArray(weather, PVWattsSolar(tracking={}), 0.0, 180.0)
    problem = run_alone(PVWattsYield(array=array, dc_ac_ratio=1.6), gcr=0.43)
    assert problem["solar_yield"].sum() == pytest.approx(array.output(0.43, 1.6).sum(), rel=1e-4)
    assert problem["solar_yield"].max() == pytest.approx(1 / 1.6)
