"""The keys of a case file. Each study has its own Case, which accepts only the keys it uses."""

from importlib import import_module

from hybrid_mdao.inputs.schema.base import Case

STUDIES = ("sizing", "wind_layout", "hybrid_layout", "codesign", "land_mix", "floating_wind", "wave_array")


def case_class(study: str) -> type[Case]:
    """The case of the study `some_name` is the class `SomeNameCase` in the module `some_name`."""
    return getattr(import_module(f"{__name__}.{study}"), study.title().replace("_", "") + "Case")
