"""One stretch of work on one line of layouts: the task that a worker runs."""

from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.disciplines.wind.farm_energy import FarmEnergy
from hybrid_mdao.drivers.descent import Descent
from hybrid_mdao.drivers.evaluator import Evaluator
from hybrid_mdao.drivers.plant.layout_search.moves import (
    random_lattice,
    random_pattern,
    random_scatter,
    relocated,
)
from hybrid_mdao.drivers.plant.layout_search.objective import (
    EnergyObjective,
    Layout,
    OutOfWorkError,
    Symmetry,
)
from hybrid_mdao.drivers.plant.protocols import WindLayoutModel, position_penalties
from hybrid_mdao.drivers.protocols import parts_that_are

_WIDENINGS = (2.5, 1.7, 1.0)
_PATTERNS_PER_TURBINE, _LATTICES = 20, 100
_LIFTED = (1, 1, 1, 2, 2, 3)
GAIN = 2e-5
"""The relative gain that counts as progress."""
PATIENCE_PER_TURBINE = 80
"""Model runs without progress, for each turbine that is free to move, after which a chain is spent."""
# In units of what a hop usually loses: the mean loss accepted, and what relaxing further may still gain.
_TEMPERATURE, _WITHIN_REACH = 0.2, 0.3
_TIGHTENING_RUNS, _TIGHT = 20, 20.0
_objectives: WeakKeyDictionary[Evaluator, EnergyObjective] = WeakKeyDictionary()


def farm_of(evaluator: Evaluator) -> tuple[WindLayoutModel, FarmEnergy]:
    farms = parts_that_are(WindLayoutModel, evaluator)
    if len(farms) != 1 or set(evaluator.space.slices) != {"x", "y"}:
        raise InputError(
            "layout_search needs a wind layout whose design variables are x and y. Choose slsqp instead."
        )
    if farms[0].farm_energy is None:
        raise InputError("layout_search cannot use a replacement in the slot wakes. Choose slsqp or cmaes.")
    return farms[0], farms[0].farm_energy


def objective_of(evaluator: Evaluator) -> EnergyObjective:
    if evaluator not in _objectives:
        farm, energy = farm_of(evaluator)
        (wake, climate), count = energy.coarse_model, energy.options["n_turbines"]
        _objectives[evaluator] = EnergyObjective(wake, climate, farm.region, count, farm.min_spacing)
        _objectives[evaluator].other_penalties = position_penalties(evaluator)
    return _objectives[evaluator]


def most_cost(runs: int, restore: Descent) -> int:
    return 2 * runs + _TIGHTENING_RUNS + restore.most_cost


def advance(evaluator: Evaluator, item: dict[str, Any], restore: Descent, deadline: float) -> dict[str, Any]:
    """Work on a chain for the item's `runs`, then make its best layout feasible and score it in full."""
    objective, rng = objective_of(evaluator), np.random.default_rng(item["seed"])
    symmetry, budget = (
        Symmetry(item["order"], objective.count),
        item["budget"] or most_cost(item["runs"], restore),
    )
    objective.cost, objective.deadline = 0, deadline
    objective.budget = max(budget - restore.most_cost - _TIGHTENING_RUNS, budget // 2)
    given = item["points"]
    best = Layout(random_scatter(objective, symmetry, rng) if given is None else given, -np.inf)
    work = (
        hops(objective, given, symmetry, rng)
        if given is not None
        else _STARTS[item["origin"]](objective, symmetry, item["runs"], rng)
    )
    with suppress(OutOfWorkError):
        for layout in work:
            best = max(best, layout, key=lambda layout: layout.score)
            if objective.cost >= item["runs"]:
                break
    objective.budget = max(min(budget - restore.most_cost, objective.cost + _TIGHTENING_RUNS), objective.cost)
    tight = best.points
    with suppress(OutOfWorkError):
        tight = objective.relax(tight, symmetry, _TIGHTENING_RUNS, _TIGHT).points
    point = np.empty(evaluator.space.size)
    point[evaluator.space.slices["x"]], point[evaluator.space.slices["y"]] = objective.region.pulled_inside(
        tight
    )
    evaluation, cost, _ = restore(
        evaluator, point, farm_of(evaluator)[1].has_coarse_form, budget - objective.cost
    )
    return {
        "evaluation": evaluation,
        "cost": objective.cost + cost,
        "points": best.points,
        "score": best.score,
    }


def from_patterns(
    objective: EnergyObjective, symmetry: Symmetry, runs: int, rng: np.random.Generator
) -> Iterator[Layout]:
    """Screen many boundary-grid layouts, and relax the best."""
    count = min(runs // 2, _PATTERNS_PER_TURBINE * objective.count)
    screened = yield from _screen(objective, lambda: random_pattern(objective, rng), count)
    relaxed = []
    for layout in screened[: 1 + runs // 400]:
        relaxed.append(objective.relax(layout.points, symmetry, 40))
        yield relaxed[-1]
    yield from hops(objective, max(relaxed, key=lambda layout: layout.score).points, symmetry, rng)


def _from_scatter(
    objective: EnergyObjective, symmetry: Symmetry, runs: int, rng: np.random.Generator
) -> Iterator[Layout]:
    """Wake expansion continuation from random places, then hops until they stop paying; and so again."""
    while True:
        best = Layout(random_scatter(objective, symmetry, rng), -np.inf)
        for widening in _WIDENINGS:
            best = objective.relax(best.points, symmetry, 25, widening=widening)
        yield from _hops_while_they_pay(objective, best, symmetry, PATIENCE_PER_TURBINE / 2, rng)


def _from_lattices(
    objective: EnergyObjective, symmetry: Symmetry, runs: int, rng: np.random.Generator
) -> Iterator[Layout]:
    """Screen lattices, relax the best, and hop for a short while; and so again."""
    while True:
        count = min(runs // 2, _LATTICES)
        screened = yield from _screen(objective, lambda: random_lattice(objective, symmetry, rng), count)
        best = objective.relax(screened[0].points, symmetry, 30)
        yield from _hops_while_they_pay(objective, best, symmetry, PATIENCE_PER_TURBINE / 4, rng)


_STARTS = {"pattern": from_patterns, "scatter": _from_scatter, "lattice": _from_lattices}


def _screen(
    objective: EnergyObjective, draw: Callable[[], np.ndarray], count: int
) -> Generator[Layout, None, list[Layout]]:
    """Yields each of so many layouts as it is scored, and returns them all, best first."""
    screened = []
    for _ in range(count):
        points = draw()
        screened.append(Layout(points, objective.score(points)))
        yield screened[-1]
    return sorted(screened, key=lambda layout: -layout.score)


def _hops_while_they_pay(
    objective: EnergyObjective, best: Layout, symmetry: Symmetry, patience: float, rng: np.random.Generator
) -> Iterator[Layout]:
    """`patience` is in model runs without progress, for each turbine that is free to move."""
    yield best
    gained_at = objective.cost
    for layout in hops(objective, best.points, symmetry, rng):
        yield layout
        if layout.score > best.score + GAIN * abs(best.score):
            best, gained_at = layout, objective.cost
        if objective.cost - gained_at > patience * symmetry.free:
            return


def hops(
    objective: EnergyObjective, points: np.ndarray, symmetry: Symmetry, rng: np.random.Generator
) -> Iterator[Layout]:
    """Basin hopping: relocate a few turbines, relax all, and keep the outcome by the Metropolis rule."""
    current, losses = objective.relax(points, symmetry, 20), []
    while True:
        yield current
        trial = objective.relax(
            relocated(objective, current.points, symmetry, rng.choice(_LIFTED), rng), symmetry, 8
        )
        losses.append(max(current.score - trial.score, 0.0))
        usual_loss = np.median(losses[-30:])
        needed = current.score + _TEMPERATURE * usual_loss * np.log(rng.random())
        if trial.score > needed - _WITHIN_REACH * usual_loss:
            trial = objective.relax(trial.points, symmetry, 15)
        if trial.score > needed:
            current = trial
