"""The driver that runs several chains of layouts, and moves work from the hopeless ones to the best."""

import time
from dataclasses import dataclass, replace
from functools import partial
from importlib.util import find_spec
from itertools import count
from typing import Any

import numpy as np

from hybrid_mdao.common.notes import warn
from hybrid_mdao.disciplines.wind.farm_energy import Climate
from hybrid_mdao.disciplines.wind.wakes.engine import has_kernel
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel
from hybrid_mdao.drivers.descent import Descent
from hybrid_mdao.drivers.ipopt import ipopt
from hybrid_mdao.drivers.long_tasks import LongTaskDriver
from hybrid_mdao.drivers.plant.layout_search.local_search import (
    GAIN,
    PATIENCE_PER_TURBINE,
    advance,
    farm_of,
    most_cost,
)
from hybrid_mdao.drivers.plant.protocols import penalty_seconds
from hybrid_mdao.drivers.slsqp import slsqp

_SECONDS_PER_TASK, _FEWEST_RUNS = 1.2, 100
_REFINING_RUNS, _MOST_KEPT = 200, 0.2
_MOST_TURBINES_FOR_SLSQP = 200
# A chain is given up if this many more gains like its last would not reach the best layout so far.
_OUTLOOK = 4
# A symmetric layout this close to the best goes on, with the symmetry lifted.
_LOST_TO_SYMMETRY = 0.006
# New chains take these origins in turn, each with the most symmetry that it may have. On a round site the
# best layouts are mostly symmetric lattices. A half turn maps each wake to its opposite; odd orders do badly.
_ORIGINS = (("pattern", 1), ("pattern", 1), ("pattern", 1), ("scatter", 1))
_ORIGINS_ON_A_ROUND_SITE = (
    *(("pattern", 1), ("scatter", 4), ("lattice", 4), ("scatter", 4), ("lattice", 2)),
    *(("scatter", 4), ("lattice", 4), ("scatter", 2), ("lattice", 4), ("scatter", 4)),
)


@dataclass(frozen=True, eq=False)
class _Chain:
    number: int
    origin: str
    order: int = 1
    points: np.ndarray | None = None
    score: float = -np.inf
    gain: float = np.inf
    stalls: int = 0
    """Model runs since its last gain."""


class LayoutSearchDriver(LongTaskDriver):
    """The default search of a wind layout study. With a time limit or a budget it uses all of that.

    Chains start from screened boundary-grid layouts or lattices, or from scattered ones under widened wakes.
    They improve by relocating weak turbines, all on the coarse bins. SLSQP refines the best on the Problem.
    `tables["starts"]` has the best result of each chain.
    """

    def _declare_options(self) -> None:
        super()._declare_options()
        declare = self.options.declare
        declare(
            "chains",
            4,
            types=int,
            lower=1,
            upper=10_000,
            desc="Layouts improved side by side; the most workers of use",
        )
        declare("patience", 4, types=int, lower=1, desc="With no limit, rounds without progress that end it")
        declare("max_rounds", 20, types=int, lower=1, desc="With no limit, the most rounds")

    def search(self, rng: np.random.Generator) -> None:
        options, (farm, energy) = self.options, farm_of(self.evaluator)
        if options["workers"] > options["chains"]:
            warn(f"Only {options['chains']} workers have work. Raise optimize.driver.chains to use more.")
        self._count = energy.options["n_turbines"]
        self._is_round_site = bool(farm.region.circle) and energy.options["siting"].is_plain
        runs = self._runs_per_task(
            _seconds_per_run(*energy.coarse_model, self._count) + penalty_seconds(self.evaluator)
        )
        full_run = _seconds_per_run(*energy.fine_model, self._count)
        refining = 3 + _REFINING_RUNS * full_run
        deadline = self.deadline(min(refining / (options["time_limit"] or np.inf), _MOST_KEPT))
        kept = min(_REFINING_RUNS, int(_MOST_KEPT * (options["max_evaluations"] or 0)))
        restore = Descent(slsqp, 0, feasibility_tolerance=options["feasibility_tolerance"])
        task = partial(advance, restore=restore, deadline=deadline)

        start, self._numbers, self._rows = self.space.snap(self.start), count(1), dict[int, dict[str, Any]]()
        self._best_score = -np.inf
        self.evaluate([start])
        chains = [_Chain(0, "given", points=np.stack([start[self.space.slices[name]] for name in "xy"]))]
        chains += [self._new_chain() for _ in range(options["chains"] - 1)]
        chains.reverse()  # Under a short time limit the screened starts matter most.
        unlimited, stalled = options["time_limit"] is None and options["max_evaluations"] is None, 0
        for number in count(1):
            earlier, advanced = self.best, []
            items = [{**_item(chain), "runs": runs, "seed": int(rng.integers(2**63))} for chain in chains]
            for chain, result in zip(
                chains, self.run_tasks(task, items, most_cost(runs, restore), kept), strict=False
            ):
                advanced.append(self._advanced(chain, result))
                if time.time() > deadline:
                    break
            stalled = 0 if self.has_progressed(earlier, GAIN) else stalled + 1
            converged = unlimited and stalled >= options["patience"]
            self.share_done = number / options["max_rounds"] if unlimited else None
            if converged or len(advanced) < len(chains) or (unlimited and number >= options["max_rounds"]):
                break
            chains = self._selected(advanced)
        if self.deadline() > time.time() + full_run:
            self._refine_best(restore)
        if not converged:
            self.stop_on_budget()

    def _runs_per_task(self, seconds_per_run: float) -> int:
        """Fewer under a small budget, so that every chain gets a few rounds."""
        share = (self.options["max_evaluations"] or np.inf) / (4 * self.options["chains"])
        return self.remember("runs", max(int(min(_SECONDS_PER_TASK / seconds_per_run, share)), _FEWEST_RUNS))

    def _new_chain(self) -> _Chain:
        number = next(self._numbers)
        orders = [order for order in (2, 4) if self._count % order < 2 <= self._count // order]
        origins = _ORIGINS_ON_A_ROUND_SITE if self._is_round_site and orders else _ORIGINS
        origin, most_order = origins[(number - 1) % len(origins)]
        return _Chain(number, origin, max(order for order in (1, *orders) if order <= most_order))

    def _advanced(self, chain: _Chain, result: dict[str, Any]) -> _Chain:
        evaluation, row = result["evaluation"], self._rows.get(chain.number)
        if row is None:
            row = self._rows[chain.number] = {"start": chain.number, "origin": chain.origin, "evaluations": 0}
            self.tables.setdefault("starts", []).append(row)
        row["evaluations"] += result["cost"]
        feasible = self.is_feasible(evaluation)
        if (feasible, evaluation.value) > (row.get("feasible", False), row.get("objective", -np.inf)):
            row.update(objective=evaluation.value, feasible=feasible)
        self._best_score = max(self._best_score, result["score"])
        gain = max(result["score"] - chain.score, 0.0) if np.isfinite(chain.score) else np.inf
        stalls = 0 if gain > GAIN * abs(result["score"]) else chain.stalls + result["cost"]
        chain = replace(chain, gain=gain if np.isinf(chain.gain) else (gain + chain.gain) / 2, stalls=stalls)
        return replace(chain, points=result["points"], score=result["score"]) if gain > 0 else chain

    def _selected(self, chains: list[_Chain]) -> list[_Chain]:
        """The best chain that still gains is copied over one hopeless chain; others start afresh."""
        chains = sorted(chains, key=lambda chain: -chain.score)
        patience = PATIENCE_PER_TURBINE * self._count
        leader = next((chain for chain in chains if chain.stalls < patience), chains[0])
        selected, may_copy = (
            [],
            leader.stalls == 0 and len({chain.number for chain in chains}) > len(chains) / 2 + 1,
        )
        for chain in chains:
            hopeless = chain.score + _OUTLOOK * chain.gain < self._best_score
            if chain.order > 1 and chain.score > (1 - _LOST_TO_SYMMETRY) * self._best_score:
                selected.append(replace(chain, order=1, gain=np.inf, stalls=0))
            elif chain.order == 1 and chain.stalls < patience and not hopeless:
                selected.append(chain)
            else:
                selected.append(leader if may_copy else self._new_chain())
                may_copy = False
        return selected

    def _refine_best(self, restore: Descent) -> None:
        small = self._count <= _MOST_TURBINES_FOR_SLSQP
        if self.best and not self.best.error and (small or find_spec("ipyopt")):
            self.refine(
                replace(restore, method=slsqp if small else ipopt, max_iterations=_REFINING_RUNS),
                self.best.point,
            )


def _item(chain: _Chain) -> dict[str, Any]:
    return {"origin": chain.origin, "order": chain.order, "points": chain.points}


def _seconds_per_run(model: WakeModel, climate: Climate, turbines: int) -> float:
    """A guess from sizes alone. A clock would make the search differ from run to run."""
    directions, speeds = climate.hours.shape
    turbines += climate.siting.n_neighbours
    states = directions * (1 + speeds / 20 if model.speed_independent else speeds)
    per_pair = (3e-9 if model.speed_independent else 1.2e-9) if has_kernel(model) else 8e-9
    return 4e-4 + per_pair * turbines**2 * states * (
        len(model.rotor_points()[0]) + 3 * model.reads_turbulence
    )
