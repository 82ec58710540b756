"""The class of each study."""

from typing import Any

from hybrid_mdao.common.catalog import Catalog
from hybrid_mdao.groups.base import Replacements
from hybrid_mdao.schema.base import Case
from hybrid_mdao.studies.base import Study

STUDIES: Catalog[type[Study[Any]]] = Catalog(
    "hybrid_mdao.studies",
    {
        "sizing": "sizing:SizingStudy",
        "wind_layout": "wind_layout:WindLayoutStudy",
        "hybrid_layout": "hybrid_layout.study:HybridLayoutStudy",
        "codesign": "codesign:CodesignStudy",
        "land_mix": "land_mix:LandMixStudy",
        "floating_wind": "floating_wind:FloatingWindStudy",
        "wave_array": "wave_array:WaveArrayStudy",
    },
)


def study_for(case: Case, replace: Replacements | None = None) -> Study[Any]:
    return STUDIES[case.study](case, dict(replace or {}))
