"""The pieces of a co-design search that run on a worker. A design is a point of the whole Problem."""

from dataclasses import replace
from typing import Any

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.disciplines.layout.block import BLOCK, area_for_turbines, block_polygon
from hybrid_mdao.disciplines.layout.routing.substation import SUBSTATION
from hybrid_mdao.drivers.descent import Descent
from hybrid_mdao.drivers.evaluator import Evaluator
from hybrid_mdao.drivers.plant.codesign.placing import laid_out, random_block
from hybrid_mdao.drivers.plant.layout_search.objective import EnergyObjective
from hybrid_mdao.drivers.plant.protocols import CodesignRules, position_penalties
from hybrid_mdao.drivers.protocols import coarse_parts, coarsely, parts_that_are


def rules_of(evaluator: Evaluator) -> CodesignRules:
    rules = parts_that_are(CodesignRules, evaluator)
    if len(rules) != 1 or not {"x", "y"} <= evaluator.space.slices.keys():
        raise InputError("This driver is for the Problem of a codesign case. Choose another driver.")
    return rules[0]


def size_variables(evaluator: Evaluator) -> list[str]:
    """The design variables that do not place anything."""
    return [name for name in evaluator.space.slices if name not in ("x", "y", *BLOCK, *SUBSTATION)]


def lay_out_and_descend(
    evaluator: Evaluator, item: dict[str, Any], descent: Descent, deadline: float
) -> dict[str, Any]:
    """Lay out for energy in `runs` cheap runs, then descend on the whole model but for the `fixed` variables.

    With `fresh` the block and the turbines start anew; otherwise they go on from `point`. With `coarse` the
    descent uses any coarse form of the model, and only its end is scored in full.
    """
    rules, space, point = rules_of(evaluator), evaluator.space, item["point"].copy()
    rng, energy, problem = np.random.default_rng(item["seed"]), -np.inf, evaluator.problem
    has_coarse_form = bool(coarse_parts(evaluator))
    with coarsely(evaluator):
        lays_out = item["runs"] and not evaluator.evaluate(point).error
    if lays_out:
        names = (*BLOCK, "solar_ac", "dc_ac_ratio", "solar_land_use", "n_turbines")
        values = {name: problem.get_val(name).item() for name in names}
        if item["fresh"] and "block_x" in space.slices:
            values |= random_block(rules.solar_region, values, rng)
            for name in space.slices.keys() & BLOCK:
                point[space.slices[name]] = values[name]
        area, count = (
            area_for_turbines(rules.region, block_polygon(values), rules.setback),
            round(values["n_turbines"]),
        )
        objective = EnergyObjective(
            *rules.energy_model(problem), area, count, rules.min_spacing, rules.n_slots
        )
        objective.deadline, objective.other_penalties = deadline, position_penalties(evaluator)
        east, north = (point[space.slices[name]][:count] for name in "xy")
        layout = laid_out(objective, None if item["fresh"] else np.stack([east, north]), item["runs"], rng)
        (east[:], north[:]), energy = layout.points, layout.score
    point = space.snap(point)
    lower, upper = space.lower.copy(), space.upper.copy()
    for name in item["fixed"]:
        lower[space.slices[name]] = upper[space.slices[name]] = point[space.slices[name]]
    inner = evaluator.within(replace(space, lower=lower, upper=upper))
    coarse, budget = has_coarse_form and item["coarse"], item["budget"] or descent.most_cost
    evaluation, cost, converged = descent(inner, point, coarse, budget, deadline)
    if coarse and evaluation.violation > descent.feasibility_tolerance and cost < budget:
        with coarsely(evaluator):
            only_in_full = inner.evaluate(evaluation.point).violation <= descent.feasibility_tolerance
        if only_in_full:
            evaluation, more, _ = replace(descent, max_iterations=0)(
                inner, evaluation.point, False, budget - cost, deadline
            )
            cost += more
    return {"evaluation": evaluation, "cost": cost, "converged": converged, "energy": energy}
