"""The steps from each generator's gross energy to the energy that the plant delivers."""

from collections.abc import Mapping, Sequence

import pandas as pd

from hybrid_mdao.common import om
from hybrid_mdao.disciplines.generators import Generator
from hybrid_mdao.disciplines.solar.array import SolarArray
from hybrid_mdao.studies.base import scalars


def energy_table(
    problem: om.Problem, generators: Sequence[Generator], plant_steps: Mapping[str, float]
) -> pd.DataFrame:
    """Energy [MWh] by item: each generator and the losses that the model gives, then `plant_steps`."""
    names = [loss for generator in generators for _, loss in generator.losses if isinstance(loss, str)]
    shares = scalars(problem, names)
    by_year = pd.DataFrame([array.losses() for array in problem.model.system_iter(typ=SolarArray)])
    shares |= by_year.mean().to_dict()
    steps: dict[str, float] = {}
    for generator in generators:
        energy, losses = problem.get_val(f"{generator.name}_aep").item(), {}
        for label, loss in reversed(generator.losses):
            share = shares.get(loss, 0.0) if isinstance(loss, str) else loss
            before = energy / (1 - share) if share < 1 else 0.0
            losses[label], energy = energy - before, before
        steps |= {generator.label: energy, **dict(reversed(losses.items()))}
    steps |= plant_steps
    return pd.DataFrame({"item": list(steps), "energy": [energy + 0.0 for energy in steps.values()]})
