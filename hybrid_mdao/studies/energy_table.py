"""The steps from each generator's gross energy to the energy that the plant delivers."""

from collections.abc import Mapping, Sequence

import pandas as pd

from hybrid_mdao.disciplines.generators import Generator


def energy_table(
    generators: Sequence[Generator], values: Mapping[str, float], plant_steps: Mapping[str, float]
) -> pd.DataFrame:
    """Energy [MWh] by item: each generator and its losses, then `plant_steps`.

    `values` has each generator's `<name>_aep`, and those of its losses that the model gives.
    """
    steps: dict[str, float] = {}
    for generator in generators:
        energy, losses = values[f"{generator.name}_aep"], {}
        for label, loss in reversed(generator.losses):
            share = values.get(loss, 0.0) if isinstance(loss, str) else loss
            before = energy / (1 - share) if share < 1 else 0.0
            losses[label], energy = energy - before, before
        steps |= {generator.label: energy, **dict(reversed(losses.items()))}
    steps |= plant_steps
    return pd.DataFrame({"item": list(steps), "energy": list(steps.values())})
