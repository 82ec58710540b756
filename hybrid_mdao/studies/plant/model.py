"""The model of a study whose plant has dispatch and finance."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import openmdao.api as om

from hybrid_mdao.groups.sizing import SizingGroup
from hybrid_mdao.groups.years import over_years
from hybrid_mdao.inputs.schema.sizing import PlantCase, PlantDesign
from hybrid_mdao.inputs.weather import Weather
from hybrid_mdao.studies.base import add_design_variables

_BLOCKS = ("market", "wind", "solar", "battery", "costs", "finance")


def add_sizing_problem(model: om.Group, case: Any, start: PlantDesign, objective_share: float = 1.0) -> None:
    """The case's variables, and its objective in units of a typical value times `objective_share`."""
    add_design_variables(model, case.optimize.variables, start.quantities())
    typical = {"npv": -1e6 * case.market.grid_limit, "npv_over_capex": -1.0, "lcoe": 20.0}
    model.add_objective(case.optimize.objective, ref=objective_share * typical[case.optimize.objective])


def add_plant(
    model: om.Group,
    group: type[SizingGroup],
    case: PlantCase,
    design: PlantDesign,
    weather: Weather,
    price: np.ndarray,
    averaged: Sequence[str],
    **options: Any,
) -> None:
    """A `group` for each weather year, all fed by one design and one set of prices."""
    options = {name: getattr(case, name) for name in _BLOCKS} | {"design": design} | options
    years, steps = weather.years(), weather.year_slices
    blocks = (design, *(options[name] for name in ("market", "costs", "finance")))
    shared = {"price_scale", *(name for block in blocks for name in block.quantities())}
    plant = over_years(
        lambda year: group(weather=years[year], price=price[steps[year]], **options),
        len(years),
        shared=sorted(shared | ({"x", "y"} if "points" in options else set())),
        averaged=averaged,
    )
    model.add_subsystem("plant", plant, promotes=["*"])
