"""The class of each study."""

from typing import Any

from hybrid_mdao.groups.base import Replacements
from hybrid_mdao.schema.base import Case
from hybrid_mdao.studies.base import Study
from hybrid_mdao.studies.codesign import CodesignStudy
from hybrid_mdao.studies.floating_wind import FloatingWindStudy
from hybrid_mdao.studies.hybrid_layout.study import HybridLayoutStudy
from hybrid_mdao.studies.land_mix import LandMixStudy
from hybrid_mdao.studies.sizing import SizingStudy
from hybrid_mdao.studies.wave_array import WaveArrayStudy
from hybrid_mdao.studies.wind_layout import WindLayoutStudy

STUDIES: dict[str, type[Study[Any]]] = {
    "sizing": SizingStudy,
    "wind_layout": WindLayoutStudy,
    "hybrid_layout": HybridLayoutStudy,
    "codesign": CodesignStudy,
    "land_mix": LandMixStudy,
    "floating_wind": FloatingWindStudy,
    "wave_array": WaveArrayStudy,
}


def study_for(case: Case, replace: Replacements | None = None) -> Study[Any]:
    return STUDIES[case.study](case, dict(replace or {}))
