"""The wake models that a case can name."""

from dataclasses import fields
from inspect import get_annotations
from typing import Any

from pydantic import TypeAdapter, ValidationError

from hybrid_mdao.common.errors import InputError, suggest
from hybrid_mdao.common.notes import warn
from hybrid_mdao.disciplines.wind.generic_turbine import TURBULENCE_INTENSITY
from hybrid_mdao.disciplines.wind.wakes.eddy_viscosity import EddyViscosity
from hybrid_mdao.disciplines.wind.wakes.gaussian import IEA37, Bastankhah2014, Bastankhah2016
from hybrid_mdao.disciplines.wind.wakes.jensen import Jensen, Jensen3D
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel
from hybrid_mdao.disciplines.wind.wakes.turbopark import TurbOPark
from hybrid_mdao.disciplines.wind.wakes.zong import Zong
from hybrid_mdao.schema.errors import checked
from hybrid_mdao.schema.turbine import WakeChoice, WakeSettings

WAKE_MODELS: dict[str, type[WakeModel]] = {
    "bastankhah2014": Bastankhah2014,
    "bastankhah2016": Bastankhah2016,
    "eddy_viscosity": EddyViscosity,
    "iea37": IEA37,
    "jensen": Jensen,
    "jensen3d": Jensen3D,
    "turbopark": TurbOPark,
    "zong": Zong,
}


def register_wake_model(name: str, model: type[WakeModel]) -> None:
    """Let cases in this process choose `model` as wind.wake.model. Its fields become keys beside that."""
    if not (isinstance(model, type) and issubclass(model, WakeModel)):
        raise InputError(f"The wake model '{name}' must be a subclass of WakeModel. Give the class itself.")
    if set(get_annotations(model)) - set(model.__dataclass_fields__):
        raise InputError(f"{model.__name__} has settings, so write @dataclass(frozen=True) above it.")
    WAKE_MODELS[name] = model


def wake_model(choice: WakeChoice | dict[str, Any] | str) -> WakeModel:
    """From a name, or the keys of a case's wind.wake."""
    choice = checked(WakeChoice, choice, "wake")
    if choice.model not in WAKE_MODELS:
        hint = suggest(choice.model, WAKE_MODELS)
        raise InputError(f"wind.wake.model: there is no wake model '{choice.model}'. {hint}")
    model, settings = WAKE_MODELS[choice.model], choice.model_extra or {}
    known = [field.name for field in fields(model)]
    for key in settings.keys() - set(known):
        raise InputError(
            f"wind.wake.{key}: the model {choice.model} has no such setting. {suggest(key, known)}"
        )
    try:
        return TypeAdapter(model).validate_python(settings)
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"wind.wake.{first['loc'][0]}: {first['msg'].lower()}. Correct the value.") from None


def turbulence_for(wind: WakeSettings, model: WakeModel) -> float:
    """The ambient turbulence intensity."""
    models = [model, *map(wake_model, wind.compare_wakes)]
    if wind.turbulence_intensity is not None and not any(each.reads_turbulence for each in models):
        warn(f"wind.turbulence_intensity has no effect on the wake model {wind.wake.model}.")
    return wind.turbulence_intensity or TURBULENCE_INTENSITY
