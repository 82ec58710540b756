"""The pieces of a co-design search that run on a worker. A design is a point of the whole Problem."""

import time
from dataclasses import replace
from typing import Any

import numpy as np
import openmdao.api as om

from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.drivers.descent import Descent
from hybrid_mdao.drivers.evaluator import Evaluator
from hybrid_mdao.drivers.polished_ego import PolishedEGODriver
from hybrid_mdao.errors import InputError, RunError
from hybrid_mdao.groups.sizing import SizingGroup
from hybrid_mdao.inputs.schema.sizing import PlantDesign, SizingDesign
from hybrid_mdao.inputs.wake_table import read_wake_table
from hybrid_mdao.studies.base import StudyProblem
from hybrid_mdao.studies.codesign.placing import BLOCK, laid_out, landscape_for, random_block
from hybrid_mdao.studies.codesign.study import CodesignStudy
from hybrid_mdao.studies.plant.model import add_plant, add_sizing_problem


def study_of(evaluator: Evaluator) -> CodesignStudy:
    study = getattr(evaluator.problem, "study", None)
    if not isinstance(study, CodesignStudy) or not {"x", "y"} <= evaluator.space.slices.keys():
        raise InputError("This driver is for the Problem of a codesign case. Choose another driver.")
    return study


def size_on_the_surrogate(evaluator: Evaluator, item: dict[str, Any], deadline: float) -> dict[str, Any]:
    """The best sizes with no layout, the turbines being taken to share the ground evenly."""
    study, table = study_of(evaluator), read_wake_table()
    case, sizes = study.case, {name: getattr(study.design, name) for name in PlantDesign.model_fields}
    problem = StudyProblem(study, reports=False, comm=evaluator.problem.comm)
    add_sizing_problem(problem.model, case, SizingDesign(**sizes))
    density = om.ExecComp(
        "wind_density = minimum(maximum(n_turbines * rated_power / area, least), most)",
        rated_power={"units": "MW"},
        wind_density={"units": "MW/km**2"},
        area={"val": study.ground.polygons.area / 1e6, "constant": True},
        least={"val": table.wind_density[0], "constant": True},
        most={"val": table.wind_density[-1], "constant": True},
    )
    problem.model.add_subsystem("density", density, promotes=["*"])
    blocks = {"wake_table": table, "solar": case.solar.lone_row(), "costs": case.costs.without_cables()}
    averaged = [case.optimize.objective] if case.optimize else []
    add_plant(
        problem.model,
        SizingGroup,
        case,
        SizingDesign(**sizes),
        study.weather,
        study.price,
        averaged,
        **blocks,
    )
    for name in {"n_turbines", "rated_power"} - study.variables.keys():
        problem.model.set_input_defaults(name, sizes[name])
    driver = problem.driver = PolishedEGODriver(
        seed=item["seed"], max_evaluations=item["runs"], polished_points=1
    )
    problem.driver.options["invalid_desvar_behavior"] = "ignore"
    problem.setup()
    driver.options["time_limit"] = max(deadline - time.time(), 0.0) if np.isfinite(deadline) else None
    try:
        problem.run_driver()
    except RunError:
        return {"sizes": {}, "objective": np.inf, "cost": 0}
    except KeyboardInterrupt:
        if driver.status != "interrupted":
            raise
        return {}  # Stopped before its first point; the outer search still has a best design to save.
    assert driver.best
    found = {name: driver.best.point[where].item() for name, where in driver.space.slices.items()}
    return {"sizes": found, "objective": driver.best.objective, "cost": driver.evaluations}


def lay_out_and_descend(
    evaluator: Evaluator, item: dict[str, Any], descent: Descent, deadline: float
) -> dict[str, Any]:
    """Lay out for energy in `runs` cheap runs, then descend on the whole model with `held` variables fixed.

    With `fresh` the block and the turbines start anew; otherwise they go on from `point`.
    """
    study, space, point = study_of(evaluator), evaluator.space, item["point"].copy()
    rng, energy = np.random.default_rng(item["seed"]), -np.inf
    if item["runs"]:
        evaluator.move_to(point)
        names = (*PlantDesign.model_fields, *BLOCK, "solar_land_use")
        values = {name: evaluator.problem.get_val(name).item() for name in names}
        if item["fresh"] and study.has_solar:
            values |= random_block(Region(study.ground), values, rng)
            for name in space.slices.keys() & BLOCK:
                point[space.slices[name]] = values[name]
        land = landscape_for(study, values)
        land.deadline = deadline
        east, north = (point[space.slices[name]][: land.count] for name in "xy")
        layout = laid_out(land, None if item["fresh"] else np.stack([east, north]), item["runs"], rng)
        (east[:], north[:]), energy = layout.points, layout.score
    point = space.snap(point)
    lower, upper = space.lower.copy(), space.upper.copy()
    for name in item["held"]:
        lower[space.slices[name]] = upper[space.slices[name]] = point[space.slices[name]]
    inner = evaluator.within(replace(space, lower=lower, upper=upper))
    evaluation, cost, converged = descent(inner, point, budget=item["budget"], deadline=deadline)
    return {"evaluation": evaluation, "cost": cost, "converged": converged, "energy": energy}
