"""The case of each study."""

from hybrid_mdao.common.catalog import Catalog
from hybrid_mdao.schema.base import Case

CASES: Catalog[type[Case]] = Catalog(
    "hybrid_mdao.schema",
    {
        "sizing": "sizing:SizingCase",
        "wind_layout": "wind_layout:WindLayoutCase",
        "hybrid_layout": "hybrid_layout:HybridLayoutCase",
        "codesign": "codesign:CodesignCase",
        "land_mix": "land_mix:LandMixCase",
        "floating_wind": "floating_wind:FloatingWindCase",
        "wave_array": "wave_array:WaveArrayCase",
    },
)
