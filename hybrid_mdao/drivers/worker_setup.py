"""How a worker gets its own copy of the Problem."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from openmdao.core.component import Component

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.openmdao_private import drivers as om_drivers
from hybrid_mdao.common.openmdao_private import systems as om_systems
from hybrid_mdao.drivers.evaluator import Evaluator
from hybrid_mdao.drivers.space import Space


@dataclass(frozen=True, eq=False)
class WorkerSetup:
    """What a worker needs to make its own Evaluator, since a Problem cannot be pickled."""

    factory: Callable[[], Any]
    space: Space
    recorded_names: list[str]
    outline: list[str]
    independent_values: dict[str, Any]
    autoscaler: type

    @classmethod
    def copying(cls, evaluator: Evaluator, factory: Callable[[], Any]) -> "WorkerSetup":
        problem = evaluator.problem
        values = {
            name: problem.get_val(name, copy=True) for name in om_systems.independent_outputs(problem.model)
        }
        return cls(
            factory,
            evaluator.space,
            evaluator.recorded_names,
            _outline(problem),
            values,
            type(problem.driver.autoscaler),
        )

    def build(self) -> Evaluator:
        problem = self.factory()
        if type(problem.driver.autoscaler) is not self.autoscaler:
            problem.driver.autoscaler = self.autoscaler()
        if not om_systems.is_set_up(problem):
            problem.setup()
        problem.final_setup()
        if difference := set(_outline(problem)) ^ set(self.outline):
            raise InputError(
                f"The workers' Problem differs from this one in: {', '.join(sorted(difference)[:5])}. "
                "Give the driver a problem_factory that builds the changed model, or use one worker."
            )
        for name, value in self.independent_values.items():
            problem.set_val(name, value)
        return Evaluator(problem, self.space, self.recorded_names)


def _outline(problem: Any) -> list[str]:
    driver = problem.driver
    parts = [f"{part.pathname} ({type(part).__name__})" for part in problem.model.system_iter(typ=Component)]
    settings = ("lower", "upper", "equals", "total_scaler", "total_adder")
    responses = [
        f"{name} {[meta.get(key) for key in settings]}"
        for name, meta in (om_drivers.objectives(driver) | om_drivers.constraints(driver)).items()
    ]
    return [*parts, *responses, *om_drivers.design_variables(driver)]
