"""An input that nothing feeds is an error, never a zero."""

from collections.abc import Collection
from typing import Any

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.common.openmdao_private.systems import root_model, unconnected_inputs

UNSET = -0.0
"""The start value of an input that must be fed. It counts as zero, but its sign shows that nobody set it."""

# A model that is wired by hand may leave out a technology, if it feeds none of these inputs.
_TECHNOLOGIES = {
    "wind": {
        *("wind_power", "lifetime_wind_power", "wind_capacity", "wind_aep"),
        *("rated_power", "rotor_diameter", "hub_height"),
    },
    "PV": {"solar_power", "lifetime_solar_power", "solar_ac", "solar_dc"},
    "battery": {"battery_power", "battery_hours"},
}
_SERIES = {"wind_power", "lifetime_wind_power", "solar_power", "lifetime_solar_power"}


def require_fed_inputs(component: Any) -> None:
    if not any(map(_is_unset, unconnected_inputs(component).values())):
        return
    model = root_model(component)
    free = {name.rpartition(".")[2]: value for name, value in unconnected_inputs(model).items()}
    unset = {name for name, value in free.items() if _is_unset(value)}
    present = {name.rpartition(".")[2] for name in model.get_io_metadata("input", return_rel_names=False)}
    absent = {
        technology: names
        for technology, names in _TECHNOLOGIES.items()
        if names & present and names & present <= unset and _SERIES & present - unset
    }
    for technology, names in absent.items():
        assume(f"None of the {technology} inputs is fed, so the plant has no {technology}.")
        unset -= names
    if not unset:
        return
    if _is_a_study_of_operation(free.keys() - unset - set().union(*absent.values()), unset):
        warn(f"Nothing feeds {', '.join(sorted(unset))}, so the costs that rest on them are zero.")
        return
    raise unfed_error(unset)


def unfed_error(names: Collection[str]) -> InputError:
    return InputError(
        f"Nothing feeds the input{'s' * (len(names) > 1)} {', '.join(sorted(names))}. Connect an output of "
        "that name, or give a value with set_input_defaults or set_val."
    )


def _is_a_study_of_operation(set_by_hand: set[str], unset: set[str]) -> bool:
    """Release 1.0.0 let a script set whole power series with set_val and leave their generator unpriced."""
    return bool(set_by_hand & _SERIES) and not unset & _SERIES


def _is_unset(value: np.ndarray) -> bool:
    return bool(np.signbit(value).all() and not value.any())
