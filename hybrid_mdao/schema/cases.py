"""The case of each study."""

from hybrid_mdao.schema.base import Case
from hybrid_mdao.schema.codesign import CodesignCase
from hybrid_mdao.schema.floating_wind import FloatingWindCase
from hybrid_mdao.schema.hybrid_layout import HybridLayoutCase
from hybrid_mdao.schema.land_mix import LandMixCase
from hybrid_mdao.schema.sizing import SizingCase
from hybrid_mdao.schema.wave_array import WaveArrayCase
from hybrid_mdao.schema.wind_layout import WindLayoutCase

CASES: dict[str, type[Case]] = {
    "sizing": SizingCase,
    "wind_layout": WindLayoutCase,
    "hybrid_layout": HybridLayoutCase,
    "codesign": CodesignCase,
    "land_mix": LandMixCase,
    "floating_wind": FloatingWindCase,
    "wave_array": WaveArrayCase,
}
