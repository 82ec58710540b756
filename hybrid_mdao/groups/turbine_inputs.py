"""The turbine types that a case describes or names, with their files read."""

from collections.abc import Sequence
from typing import Any

from hybrid_mdao.common.errors import InputError, suggest
from hybrid_mdao.common.notes import assume
from hybrid_mdao.data.turbine_sheet import JUST_ABOVE
from hybrid_mdao.disciplines.wind.catalogue import TurbineCatalogue
from hybrid_mdao.disciplines.wind.generic_turbine import CUT_OUT
from hybrid_mdao.disciplines.wind.turbine import Turbine
from hybrid_mdao.disciplines.wind.turbine_choice import make_turbine
from hybrid_mdao.readers.reference_turbines import reference_names
from hybrid_mdao.readers.turbines import read_turbine
from hybrid_mdao.schema.errors import checked
from hybrid_mdao.schema.turbine import TurbineSpec, TurbineTypes

UNNAMED = "turbine"
"""The name of the type that wind.turbine describes."""
# A table that ends at a lower speed [m/s] has only left out the flat part of the curve.
_LOWEST_CUT_OUT = 20.0


def load_turbine(spec: TurbineSpec | dict[str, Any] | str) -> Turbine:
    """Create a turbine from the keys of a case's wind.turbine, a turbine's file or a reference turbine's
    name.
    """
    return _load(checked(TurbineSpec, spec, "turbine"), in_series=False)


def load_type(wind: TurbineTypes, name: str, in_series: bool, key: str = "design.turbine") -> Turbine:
    """`in_series` is for a time series, which has storms that a table may not cover."""
    return _load(spec_of(wind, name, key), in_series)


def spec_of(wind: TurbineTypes, name: str, key: str = "design.turbine") -> TurbineSpec:
    """The keys of a type in wind.turbines, or of a reference turbine. `key` is where the name was given."""
    known = ({UNNAMED: wind.turbine} if wind.turbine else {}) | wind.turbines
    if name in known:
        return known[name]
    if name.lower() in map(str.lower, reference_names()):
        return TurbineSpec(reference=name)
    hint = suggest(name, wind.turbines) if wind.turbines else "Describe it under wind.turbines."
    raise InputError(
        f"{key}: there is no turbine type '{name}'. {hint} `hybrid-mdao check turbines` lists the reference "
        "turbines."
    )


def default_type(wind: TurbineTypes, named: str | None) -> str | None:
    """The type of the turbines that have none of their own; None if the case does not say."""
    if named and wind.turbine and named != UNNAMED:
        raise InputError(
            f"design.turbine names {named}, so wind.turbine would not be used. Move it to wind.turbines, or "
            "remove one."
        )
    if named or wind.turbine:
        return named or UNNAMED
    return next(iter(wind.turbines)) if len(wind.turbines) == 1 else None


def no_type_error(wind: TurbineTypes) -> InputError:
    if wind.turbines:
        return InputError(
            f"Say which turbine to use: set design.turbine to one of {', '.join(wind.turbines)}."
        )
    return InputError("wind.turbine is missing. Add it.")


def load_catalogue(
    wind: TurbineTypes | dict[str, Any], turbine: str | None = None, choices: Sequence[str] = ()
) -> TurbineCatalogue | None:
    """Create the real turbines of a sizing or co-design case; None if it has the generic turbine.

    Args:
        wind: The keys `turbine` or `turbines`.
        turbine: The name of the design's type.
        choices: The names among which a search chooses.
    """
    wind = checked(TurbineTypes, wind, "wind")
    chosen = default_type(wind, turbine or (choices[0] if choices and not wind.turbine else None))
    if chosen is None:
        if wind.turbines:
            raise no_type_error(wind)
        return None
    if choices and chosen not in choices:
        raise InputError(
            f"optimize.variables.turbine: the design's type, {chosen}, is not among the choices. Add it."
        )
    key = "optimize.variables.turbine" if choices else "design.turbine"
    specs = {name: spec_of(wind, name, key) for name in choices or [chosen]}
    prices = {name: spec.price for name, spec in specs.items() if spec.price is not None}
    return TurbineCatalogue(
        {name: _load(spec, in_series=True) for name, spec in specs.items()}, prices, chosen
    )


def _load(spec: TurbineSpec, in_series: bool) -> Turbine:
    spec, power, thrust, idle_thrust = read_turbine(spec)
    if in_series and power and spec.cut_out is None and power.values[-1] > 0:
        last = power.speeds[-1] if power.speeds[-1] >= _LOWEST_CUT_OUT else CUT_OUT
        assume(f"A power curve has no cut-out, so the turbine stops above {last:g} m/s; see its key cut_out.")
        spec = spec.model_copy(update={"cut_out": last + JUST_ABOVE})
    return make_turbine(spec, power, thrust, idle_thrust)
