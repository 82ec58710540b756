"""A case's constraints on metrics, and what the result says of constraints and bounds."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from hybrid_mdao.common import om
from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import warn, warn_infeasible
from hybrid_mdao.glossary import find_quantity, quantity_of
from hybrid_mdao.groups.base import promoted_variables
from hybrid_mdao.results.readable import format_quantity
from hybrid_mdao.schema.base import Case
from hybrid_mdao.schema.optimize import Bounds

# On a scaled constraint: the drivers' usual tolerance, and the slack below which it counts as active.
_TOLERANCE, _ACTIVE = 1e-6, 1e-3
# An active constraint is also within this share of its limit, whatever its scale.
_NEAR = 0.01
_ON_A_BOUND = 1e-4
_LIMITED = "limited_"
# The study's own outcome says how these are broken.
_LAYOUT_RULES = (
    "boundary_distance",
    "spacing",
    "setback_distance",
    "block_room",
    "solar_room",
    "substation_room",
    "dwelling_distance",
    "dwelling_noise",
    "flicker_hours",
    "turbine_shortfall",
    "solar_shortfall",
)


def add_case_constraints(model: om.Group, case: Case) -> tuple[str, ...]:
    """Returns the metrics that are constrained."""
    constraints = case.search.constraints if case.search else {}
    for name, limits in constraints.items():
        quantity, output = quantity_of(name), name
        if (
            name == case.search.objective
        ):  # OpenMDAO takes a variable as objective or as constraint, not both.
            output, units = _LIMITED + name, quantity.openmdao_unit
            model.add_subsystem(
                f"copy_of_{name}", om.ExecComp(f"{output} = {name}", units=units), promotes=["*"]
            )
        given = [limit for limit in (limits.lower, limits.upper) if limit is not None]
        scale = max(map(abs, given)) or _typical_size(name)
        if limits.lower == limits.upper:
            model.add_constraint(output, equals=limits.lower, ref=scale)
            continue
        # Moved inward by all but a thousandth of the tolerance, so that what counts as feasible keeps the
        # limit.
        sides = {"lower": (limits.lower, 1), "upper": (limits.upper, -1)}
        inward = {
            side: limit and limit + sign * 0.999 * _TOLERANCE * scale for side, (limit, sign) in sides.items()
        }
        model.add_constraint(output, ref=scale, **inward)
    return tuple(constraints)


def _typical_size(name: str) -> float:
    quantity = quantity_of(name)
    return 1e4 if quantity.unit == "MWh" else 1e6 if quantity.is_money and "MW" not in quantity.unit else 1.0


def require_constrained_metrics(model: om.Group, names: Iterable[str]) -> None:
    outputs = promoted_variables(model, "output") if names else {}
    single = sorted(
        name
        for name, meta in outputs.items()
        if meta["shape"] == (1,) and find_quantity(name) and "." not in name
    )
    for name in names:
        if name not in single:
            raise InputError(
                f"optimize.constraints.{name}: a search cannot hold this plant to it, because the model does "
                f"not compute it as one number. Choose from: {', '.join(single)}."
            )


def constraint_states(problem: om.Problem, case: Case | None) -> tuple[list[str], pd.DataFrame]:
    """The names of the active constraints, and a table of those on single numbers.

    Notes any that is broken.
    """
    active, rows, currency = [], [], case.currency if case else ""
    stated = case.search.constraints if case and case.search else {}
    values = problem.driver.get_constraint_values(driver_scaling=False)
    for output, meta in problem.model.get_constraints().items():
        name, value = output.removeprefix(_LIMITED), np.ravel(values[output])
        lower, upper = (
            meta[side] if meta["equals"] is None else meta["equals"] for side in ("lower", "upper")
        )
        lower, upper = (
            np.ravel(side if limit is None else limit) for limit, side in ((lower, -np.inf), (upper, np.inf))
        )
        slack = np.minimum(value - lower, upper - value) * np.abs(
            1.0 if meta["total_scaler"] is None else meta["total_scaler"]
        )
        nearest = np.abs(np.where(value - lower < upper - value, lower, upper))
        is_near = (nearest == 0) | (np.minimum(value - lower, upper - value) < _NEAR * nearest)
        state = (
            "violated"
            if slack.min() < -_TOLERANCE
            else "active"
            if ((slack < _ACTIVE) & is_near).any()
            else "slack"
        )
        if state == "active" and not name.endswith("_shortfall"):
            active.append(name)
        if name in _LAYOUT_RULES and case:
            continue
        worst = int(slack.argmin())
        limits = {"lower": lower[worst % len(lower)], "upper": upper[worst % len(upper)]}
        limits = (
            dict(stated[name])
            if name in stated
            else {side: limit if abs(limit) < 1e29 else None for side, limit in limits.items()}
        )
        rows.append({"constraint": name, **limits, "value": value[worst], "state": state})
        if state == "violated":
            side = "upper" if value[worst] > upper[worst % len(upper)] else "lower"
            shown, limit = (_shown(name, number, currency) for number in (value[worst], limits[side]))
            warn_infeasible(f"{name} is {shown}, beyond the constraint's {side} limit of {limit}.", "design")
    return active, pd.DataFrame(rows)


def warn_of_bounds(variables: Mapping[str, Bounds], values: Mapping[str, Any], currency: str) -> None:
    """A variable that ends at zero is a technology that the search has rejected, which needs no warning."""
    reached = [
        f"{name} is on its {side} bound of {_shown(name, bound, currency)}"
        for name, bounds in variables.items()
        for side, bound in (("lower", bounds.lower), ("upper", bounds.upper))
        if bound and abs(values[name] - bound) <= _ON_A_BOUND * (bounds.upper - bounds.lower)
    ]
    if reached:
        warn(f"{'; '.join(reached)}. A better design may lie beyond; widen optimize.variables to find out.")


def _shown(name: str, value: float, currency: str) -> str:
    quantity = find_quantity(name)
    return format_quantity(name, value, quantity.unit_in(currency) if quantity else "", digits=6)
