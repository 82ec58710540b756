"""Sizing by gradients alone, for a few variables."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.openmdao_private.drivers import discrete_variables
from hybrid_mdao.drivers.descent import MOST_RUNS_KEPT_BACK, Descent
from hybrid_mdao.drivers.evaluator import Evaluator
from hybrid_mdao.drivers.long_tasks import LongTaskDriver
from hybrid_mdao.drivers.slsqp import slsqp

# Shares of a variable's range. A battery of exactly zero has no plan, and so no gradient.
_LEAST_SIZE, _TRIAL_SIZE = 5e-5, 0.05
_REJECTED, _TRIAL_SHAPES = 1e-3, (0.1, 0.5)
_MOST_RESTARTS = 5


class GradientSizingDriver(LongTaskDriver):
    """SLSQP from a few starts, restarted from the best point until that gains nothing.

    A size of zero hides the variables that shape it, such as a battery's duration. So a size that has
    been rejected is tried again with other values of those. Integers vary continuously at first, and are
    then rounded, so the model must accept values between them.
    """

    fails_on_budget = True

    def _declare_options(self) -> None:
        super()._declare_options()
        declare = self.options.declare
        declare(
            "starts",
            1,
            types=int,
            lower=1,
            upper=10_000,
            desc="The model's own design, and random ones beyond the first",
        )
        declare("max_iterations", 60, types=int, lower=1, desc="Most iterations of each local search")
        declare("tolerance", 1e-4, types=(int, float), lower=0, desc="Relative gain that counts as progress")
        declare("shaped_by", {}, types=dict, desc="For a size, the variables that have no effect without it")

    def search(self, rng: np.random.Generator) -> None:
        space = self.space
        space.require_bounds(type(self).__name__)
        for name in discrete_variables(self):
            raise InputError(f"{name} is discrete, so gradient_sizing cannot search it. Choose ego_polish.")
        start = space.snap(self.start)
        self.evaluate([start])
        self._descend_from([start, *space.from_unit(rng.random((self.options["starts"] - 1, space.size)))])
        assert self.best
        if not self.is_feasible(self.best):
            # Larger plants meet most obligations, and smaller ones most caps.
            self._descend_from([space.from_unit(np.full(space.size, share)) for share in (0.1, 0.5, 0.9)])
        self._descend_from(self._retrials())
        for restart in range(_MOST_RESTARTS):
            before, self.share_done = self.best, 0.7 + 0.05 * restart
            self._descend_from([before.point], restart)
            if not self.has_progressed(before, self.options["tolerance"]):
                # A descent that the budget has cut short has proved nothing.
                if self.evaluations_left is None or self.evaluations_left > MOST_RUNS_KEPT_BACK:
                    return
                break
        self.stop_on_budget()

    def _descend_from(self, points: list[np.ndarray], restart: int | None = None) -> None:
        options = self.options
        descent = Descent(
            slsqp, options["max_iterations"], options["tolerance"] / 10, options["feasibility_tolerance"]
        )
        task = partial(_descend_to_a_design, descent=descent, deadline=self.deadline())
        items = [{"start": point, "restart": restart} for point in points]
        if len(list(self.run_tasks(task, items, descent.most_cost))) < len(items) or self.seconds_left == 0:
            self.stop_on_budget()

    def _retrials(self) -> list[np.ndarray]:
        assert self.best
        space, starts = self.space, []
        for size, shaping in self.options["shaped_by"].items():
            hidden = [space.slices[name] for name in shaping if name in space.slices]
            unit = space.to_unit(self.best.point)
            if size in space.slices and (unit[space.slices[size]] < _REJECTED).all():
                unit[space.slices[size]] = _TRIAL_SIZE
                if hidden:
                    for share in _TRIAL_SHAPES:
                        unit[np.r_[*hidden]] = share
                        starts.append(space.from_unit(unit))
                elif len(self.best.constraints):  # Meeting those may have driven it to zero.
                    starts.append(space.from_unit(unit))
        return starts


def _descend_to_a_design(
    evaluator: Evaluator, item: dict[str, Any], descent: Descent, deadline: float
) -> dict[str, Any]:
    """Descend on relaxed variables; then hold integers and rejected sizes, while the others settle again."""
    space, budget = evaluator.space, item["budget"] or descent.most_cost
    floors = np.where(space.lower == 0, _LEAST_SIZE * space.upper, space.lower)
    is_restart, point, cost, found = item["restart"] is not None, item["start"], 0, None
    if budget > 1 and not (is_restart and space.integer.any()):
        relaxed = replace(space, lower=floors, integer=np.zeros_like(space.integer))
        found, cost, _ = descent(
            evaluator.within(relaxed), relaxed.snap(point), budget=budget - 1, deadline=deadline
        )
        point = found.point
    rejected = (space.lower == 0) & (point < _REJECTED * space.upper)
    point, held = space.snap(point * ~rejected), rejected | space.integer
    if found and not held.any():
        return {"evaluation": found, "cost": cost}
    others = replace(space, lower=np.where(held, point, floors), upper=np.where(held, point, space.upper))
    left = 1 if held.all() else budget - cost
    settled, more, _ = descent(evaluator.within(others), others.snap(point), budget=left, deadline=deadline)
    if found and not space.integer.any():  # A size may be small and yet be needed.
        tolerance = descent.feasibility_tolerance
        loses_little = settled.objective <= found.objective + 10 * descent.tolerance * abs(found.objective)
        settled = (
            settled if settled.rank(tolerance)[0] <= found.rank(tolerance)[0] and loses_little else found
        )
    return {"evaluation": settled, "cost": cost + more}
