"""One stretch of work on one line of layouts: the task that a worker runs."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from hybrid_mdao.disciplines.wind.farm_energy import FarmEnergy
from hybrid_mdao.drivers.descent import Descent
from hybrid_mdao.drivers.evaluator import Evaluator
from hybrid_mdao.errors import InputError
from hybrid_mdao.groups.wind_layout import WindLayoutGroup
from hybrid_mdao.studies.layout_search.landscape import Landscape, Layout, OutOfWorkError, Symmetry
from hybrid_mdao.studies.layout_search.moves import random_pattern, random_scatter, relocated

_WIDENINGS = (2.5, 1.7, 1.0)
_PATTERNS_PER_TURBINE = 20
_LIFTED = (1, 1, 1, 2, 2, 3)
GAIN = 2e-5
"""The relative gain that counts as progress."""
PATIENCE_PER_TURBINE = 80
"""Model runs without progress, for each turbine that is free to move, after which a chain is spent."""
# In units of what a hop usually loses: the mean loss accepted, and what relaxing further may still gain.
_TEMPERATURE, _WITHIN_REACH = 0.2, 0.3
_TIGHTENING_RUNS, _TIGHT = 20, 20.0
_landscapes: WeakKeyDictionary[Evaluator, Landscape] = WeakKeyDictionary()


def farm_of(evaluator: Evaluator) -> tuple[WindLayoutGroup, FarmEnergy]:
    farms = list(evaluator.problem.model.system_iter(include_self=True, typ=WindLayoutGroup))
    if len(farms) != 1 or set(evaluator.space.slices) != {"x", "y"}:
        raise InputError(
            "layout_search needs a wind layout whose design variables are x and y. Choose slsqp instead."
        )
    return farms[0], farms[0].options["energy"]


def landscape_of(evaluator: Evaluator) -> Landscape:
    if evaluator not in _landscapes:
        farm, energy = farm_of(evaluator)
        limits = farm.options["region"], energy.options["n_turbines"], farm.options["min_spacing"]
        _landscapes[evaluator] = Landscape(*energy.coarse_model, *limits)
    return _landscapes[evaluator]


def most_cost(runs: int, restore: Descent) -> int:
    return 2 * runs + _TIGHTENING_RUNS + restore.most_cost


def advance(evaluator: Evaluator, item: dict[str, Any], restore: Descent, deadline: float) -> dict[str, Any]:
    """Work on a chain for the item's `runs`, then make its best layout feasible and score it in full."""
    land, rng = landscape_of(evaluator), np.random.default_rng(item["seed"])
    symmetry, budget = Symmetry(item["order"], land.count), item["budget"] or most_cost(item["runs"], restore)
    land.cost, land.deadline = 0, deadline
    land.budget = max(budget - restore.most_cost - _TIGHTENING_RUNS, budget // 2)
    given = item["points"]
    best = Layout(random_scatter(land, symmetry, rng) if given is None else given, -np.inf)
    work = (
        hops(land, given, symmetry, rng)
        if given is not None
        else _STARTS[item["origin"]](land, symmetry, item["runs"], rng)
    )
    with suppress(OutOfWorkError):
        for layout in work:
            best = max(best, layout, key=lambda layout: layout.score)
            if land.cost >= item["runs"]:
                break
    land.budget = max(min(budget - restore.most_cost, land.cost + _TIGHTENING_RUNS), land.cost)
    tight = best.points
    with suppress(OutOfWorkError):
        tight = land.relax(tight, symmetry, _TIGHTENING_RUNS, _TIGHT).points
    point = np.empty(evaluator.space.size)
    point[evaluator.space.slices["x"]], point[evaluator.space.slices["y"]] = land.region.pulled_inside(tight)
    evaluation, cost, _ = restore(evaluator, point, farm_of(evaluator)[1].has_coarse_form, budget - land.cost)
    return {"evaluation": evaluation, "cost": land.cost + cost, "points": best.points, "score": best.score}


def from_patterns(
    land: Landscape, symmetry: Symmetry, runs: int, rng: np.random.Generator
) -> Iterator[Layout]:
    """Screen many boundary-grid layouts, and relax the best."""
    screened = []
    for _ in range(min(runs // 2, _PATTERNS_PER_TURBINE * land.count)):
        points = random_pattern(land, rng)
        screened.append(Layout(points, land.score(points)))
        yield screened[-1]
    relaxed = []
    for layout in sorted(screened, key=lambda layout: -layout.score)[: 1 + runs // 400]:
        relaxed.append(land.relax(layout.points, symmetry, 40))
        yield relaxed[-1]
    yield from hops(land, max(relaxed, key=lambda layout: layout.score).points, symmetry, rng)


def _from_scatter(
    land: Landscape, symmetry: Symmetry, runs: int, rng: np.random.Generator
) -> Iterator[Layout]:
    """Wake expansion continuation from random places, then hops until they stop paying; and so again."""
    while True:
        best = Layout(random_scatter(land, symmetry, rng), -np.inf)
        for widening in _WIDENINGS:
            best = land.relax(best.points, symmetry, 25, widening=widening)
        yield best
        gained_at = land.cost
        for layout in hops(land, best.points, symmetry, rng):
            yield layout
            if layout.score > best.score + GAIN * abs(best.score):
                best, gained_at = layout, land.cost
            if land.cost - gained_at > PATIENCE_PER_TURBINE * symmetry.free / 2:
                break


_STARTS = {"pattern": from_patterns, "scatter": _from_scatter}


def hops(
    land: Landscape, points: np.ndarray, symmetry: Symmetry, rng: np.random.Generator
) -> Iterator[Layout]:
    """Basin hopping: relocate a few turbines, relax all, and keep the outcome by the Metropolis rule."""
    current, losses = land.relax(points, symmetry, 20), []
    while True:
        yield current
        trial = land.relax(relocated(land, current.points, symmetry, rng.choice(_LIFTED), rng), symmetry, 8)
        losses.append(max(current.score - trial.score, 0.0))
        usual_loss = np.median(losses[-30:])
        needed = current.score + _TEMPERATURE * usual_loss * np.log(rng.random())
        if trial.score > needed - _WITHIN_REACH * usual_loss:
            trial = land.relax(trial.points, symmetry, 15)
        if trial.score > needed:
            current = trial
