"""The first stage of a co-design search: the best sizes, with the turbines evenly spread and held there.

It runs the user's own Problem, so it sees every value, replacement and constraint that a script has given.
"""

import time
from contextlib import suppress
from typing import Any

import numpy as np

from hybrid_mdao.common import om
from hybrid_mdao.common.errors import RunError
from hybrid_mdao.common.tags import INTEGER_TAG
from hybrid_mdao.drivers.evaluator import Evaluator
from hybrid_mdao.drivers.plant.codesign.steps import rules_of, size_variables
from hybrid_mdao.drivers.plant.turbine_choices import TURBINE
from hybrid_mdao.drivers.polished_ego import PolishedEGODriver
from hybrid_mdao.drivers.protocols import coarsely

_COUNT = "n_turbines"


class _SizesOnly(om.ExplicitComponent):
    """The Problem as a function of its sizes: its objective, and all constraints but the layout's."""

    def __init__(self, evaluator: Evaluator, start: np.ndarray) -> None:
        super().__init__()
        self._evaluator, self._start = evaluator, start
        self._sizes = [name for name in size_variables(evaluator) if name != TURBINE]
        model, layout = evaluator.problem.model, rules_of(evaluator).constraint_names
        constraints = {name: meta for name, meta in model.get_constraints().items() if name not in layout}
        # The user's names may hold dots, which a variable of a component cannot.
        self._responses_of_problem = model.get_objectives() | constraints
        self._outputs_of = {name: f"response_{n}" for n, name in enumerate(self._responses_of_problem)}
        self._by_count: dict[int, dict[str, np.ndarray]] = {}
        self.inputs_of = {name: f"size_{n}" for n, name in enumerate(self._sizes)}

    def setup(self) -> None:
        space = self._evaluator.space
        for name, own in self.inputs_of.items():
            where = space.slices[name]
            lower, upper = space.lower[where], space.upper[where]
            self.add_input(own, self._start[where], tags=[INTEGER_TAG] * bool(space.integer[where].all()))
            self.add_design_var(own, lower=lower, upper=upper, ref0=lower, ref=upper)
        for name, meta in self._responses_of_problem.items():
            own = self._outputs_of[name]
            self.add_output(own, shape=meta["size"])
            if meta["type"] == "obj":
                self.add_objective(own, scaler=meta["total_scaler"])
            else:
                limits = (
                    {side: meta[side] for side in ("lower", "upper")}
                    if meta["equals"] is None
                    else {"equals": meta["equals"]}
                )
                self.add_constraint(own, scaler=meta["total_scaler"], **limits)
        self.declare_partials("*", "*")

    def compute(self, inputs: Any, outputs: Any) -> None:
        """Between two numbers of turbines, the responses are interpolated."""
        count = inputs[self.inputs_of[_COUNT]].item() if _COUNT in self.inputs_of else 0.0
        nearest = round(count)
        self._by_count = {}
        if share := abs(count - nearest):
            self._run(inputs, nearest + int(np.sign(count - nearest)))
        self._run(inputs, nearest)  # Last, so that the other derivatives are taken here.
        near, other = self._by_count[nearest], next(iter(self._by_count.values()))
        for name, own in self._outputs_of.items():
            outputs[own] = near[name] + share * (other[name] - near[name])

    def compute_partials(self, inputs: Any, partials: Any) -> None:
        totals = self._evaluator.problem.compute_totals(list(self._outputs_of), self._sizes)
        for (response, size), block in totals.items():
            partials[self._outputs_of[response], self.inputs_of[size]] = block
        if _COUNT not in self.inputs_of:
            return
        if len(self._by_count) == 1:
            (count,), most = self._by_count, self._evaluator.space.upper[self._evaluator.space.slices[_COUNT]]
            self._run(inputs, count + 1 if count < most else count - 1)
            self._run(inputs, count)
        fewer, more = (self._by_count[count] for count in sorted(self._by_count))
        for name, own in self._outputs_of.items():
            partials[own, self.inputs_of[_COUNT]] = more[name] - fewer[name]

    def _run(self, inputs: Any, count: int) -> None:
        """Run the Problem with so many turbines, and keep its responses."""
        point, driver = self._start.copy(), self._evaluator.problem.driver
        for name, own in self.inputs_of.items():
            point[self._evaluator.space.slices[name]] = count if name == _COUNT else inputs[own]
        if error := self._evaluator.evaluate(point).error:
            raise om.AnalysisError(error)
        values = driver.get_objective_values(driver_scaling=False) | driver.get_constraint_values(
            driver_scaling=False
        )
        self._by_count[count] = {name: np.array(values[name]) for name in self._outputs_of}


def best_sizes(evaluator: Evaluator, item: dict[str, Any], share: float, deadline: float) -> dict[str, Any]:
    """The item's `start` with the best sizes that `runs` evaluations find, and how that point ranks.

    It takes at most this `share` of the time that is left until the deadline once the model is compiled.
    """
    evaluator.log = None  # These designs are not laid out, so they do not belong in the history.
    problem, point = om.Problem(reports=False, comm=evaluator.problem.comm), item["start"].copy()
    sizes = problem.model.add_subsystem("sizes", _SizesOnly(evaluator, item["start"]), promotes=["*"])
    # Gradients find these sizes far sooner than samples do, so few samples come before the first descent.
    driver = problem.driver = PolishedEGODriver(
        seed=item["seed"],
        max_evaluations=item["runs"],
        polished_points=1,
        initial_points=len(sizes.inputs_of) + 1,
        polish_iterations=12,
        clusters=2,
        patience=1,
    )
    driver.options["invalid_desvar_behavior"] = "ignore"
    problem.setup()
    try:
        with coarsely(evaluator):
            if time.time() < deadline < np.inf:
                with suppress(om.AnalysisError):
                    problem.run_model()
                    problem.compute_totals()
            if np.isfinite(deadline):
                driver.options["time_limit"] = share * max(deadline - time.time(), 0.0)
            problem.run_driver()
    except RunError:
        return {"point": point, "rank": [np.inf, np.inf], "cost": 0}
    except KeyboardInterrupt:
        if driver.status != "interrupted":
            raise
        return {}  # Stopped before its first point; the outer search still has a best design to save.
    assert driver.best
    for name, own in sizes.inputs_of.items():
        point[evaluator.space.slices[name]] = driver.best.point[driver.space.slices[own]]
    return {"point": point, "rank": list(driver.rank(driver.best)), "cost": driver.evaluations}
