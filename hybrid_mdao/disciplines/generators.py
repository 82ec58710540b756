"""What the rest of the plant knows of a generator, and the generator that is given as a series."""

from dataclasses import dataclass, replace
from functools import partial

import jax
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.schema.generators import SeriesGenerator


@dataclass(frozen=True)
class Generator:
    """A source of power. It gives `<name>_power`, `lifetime_<name>_power`, `_aep`, `_capex` and `_opex`.

    Args:
        label: Its name in tables and plots.
        losses: Each loss between its gross energy and `<name>_aep`: a label, and a share or its variable.
        variable_om: Cost per MWh that is used. Above zero, it is the input `<name>_variable_om`.
        ages: Whether its power differs between the years in which it runs.
        existing: Whether it is already built, and so part of the plant that an addition is compared with.
        remaining_life: Years after which it stops, if it does.
        is_backup: Whether it runs on demand. It then needs no forecast, and is never curtailed.
    """

    name: str
    label: str
    losses: tuple[tuple[str, str | float], ...] = ()
    variable_om: float = 0.0
    ages: bool = True
    existing: bool = False
    remaining_life: int | None = None
    is_backup: bool = False

    @classmethod
    def of_series(cls, name: str, given: SeriesGenerator) -> "Generator":
        return cls(
            name,
            name,
            variable_om=given.variable_om,
            ages=given.degradation > 0,
            existing=given.existing,
            remaining_life=given.remaining_life,
            is_backup=given.is_backup,
        )

    @property
    def power(self) -> str:
        return f"{self.name}_power"

    @property
    def lifetime_power(self) -> str:
        return f"lifetime_{self.name}_power"


WIND = Generator("wind", "Wind", (("Wakes", "wake_loss"),))
_SOLAR_LOSSES = {
    "Row shading": "gcr_loss",
    "Reflection, inverters": "conversion_loss",
    "Module heat": "heat_loss",
    "PV system losses": "system_loss",
    "Flicker": "flicker_loss",
    "Clipping": "clipping_loss",
}
SOLAR = Generator("solar", "PV", tuple(_SOLAR_LOSSES.items()))


def modelled_generators(wind_loss: float) -> list[Generator]:
    return [replace(WIND, losses=(*WIND.losses, ("Other wind losses", wind_loss))), SOLAR]


@partial(jax.jit, static_argnames="name")
def series_output(size: dict[str, Array], series: Array, share_left: Array, step: float, name: str) -> Arrays:
    """`size` is empty for a series that is already in MW."""
    power = size[name] * series if size else series
    return {
        f"{name}_power": power,
        f"lifetime_{name}_power": share_left[:, None] * power,
        f"{name}_aep": power.sum() * step,
    }


class SeriesOutput(JaxComponent):
    """The power of a generator that is given as a series, when new and as it ages."""

    def initialize(self) -> None:
        self.options.declare("generator_name", types=str, desc="The name in its variables")
        self.declare_block("generator", SeriesGenerator)
        self.declare_data("series", np.ndarray, desc="Its output [MW], or its profile, in each step")
        self.options.declare("step", 1.0, types=(int, float), desc="Length of a step [h]")
        self.options.declare("lifetime", 25, types=int, desc="Years of operation")

    def setup(self) -> None:
        name, generator, lifetime = (self.options[key] for key in ("generator_name", "generator", "lifetime"))
        ages = np.arange(lifetime)
        share_left = (1 - generator.degradation) ** ages * (ages < (generator.remaining_life or lifetime))
        self.wrap(
            series_output,
            bundles={"size": {} if generator.profile is None else {name: f"{name}_size"}},
            series=self.options["series"],
            share_left=share_left,
            step=float(self.options["step"]),
            name=name,
        )
