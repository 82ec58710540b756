"""Planning the battery again at a few ages of the plant, and blending those plans for the years between.

The dispatch's limits are linear in generation and capacity, so a blend of plans can be followed by the plant
that lies between theirs. Each year's bids are then cleared exactly.
"""

from functools import partial
from itertools import groupby
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.numerics import clip, greatest, least, ratio
from hybrid_mdao.disciplines.operation.battery_flow import Store
from hybrid_mdao.disciplines.operation.dispatch import OperationComponent
from hybrid_mdao.disciplines.operation.trading import Trading

# A blend loses more between two ages than between two healths, so where both change there are fewer healths.
_MOST_AGES, _HEALTHS_ALONE, _HEALTHS_WITH_AGES = 5, 5, 3
_YEARS_BETWEEN_PLANS = 6


class Stage(NamedTuple):
    """Years `first` to `last`, from 0, with the same prices, contracts and generators.

    They are planned in the `planned_years`, each at `n_healths` evenly spaced healths.
    """

    first: int
    last: int
    planned_years: tuple[int, ...]
    n_healths: int


def stages_of(trading: Trading, battery_ages: bool, every_year: bool) -> tuple[Stage, ...]:
    lifetime = trading.finance.lifetime
    drifts = any(growth.item() != 1 for growth in trading.real_growth(np.array([1])).values())
    plant_ages = drifts or any(generator.ages for generator in trading.generators)
    n_healths = (_HEALTHS_WITH_AGES if plant_ages else _HEALTHS_ALONE) if battery_ages else 1

    def conditions(year: int) -> tuple[object, ...]:
        running = [year < (generator.remaining_life or lifetime) for generator in trading.generators]
        return trading.price_year(year), trading.is_under_contract(year), *running

    stages = []
    for _, group in groupby(range(lifetime), conditions):
        years = list(group)
        n_ages = min(_MOST_AGES, 1 + -(-(len(years) - 1) // _YEARS_BETWEEN_PLANS)) if plant_ages else 1
        if every_year or n_ages * n_healths >= len(years):
            stages += [Stage(year, year, (year,), 1) for year in years]
        else:
            planned = np.linspace(years[0], years[-1], n_ages).round().astype(int).tolist()
            stages.append(Stage(years[0], years[-1], tuple(planned), n_healths))
    return tuple(stages)


def planned_years(stages: tuple[Stage, ...]) -> list[int]:
    """The year of each plan."""
    return [year for stage in stages for year in stage.planned_years for _ in range(stage.n_healths)]


@partial(jax.jit, static_argnames="stages")
def planning_points(
    generation: Arrays,
    battery_health: Array,
    battery_energy: Array,
    lowest_health: float,
    stages: tuple[Stage, ...],
    frozen: Array,
) -> Arrays:
    """Below `lowest_health` the last battery has worn out, and its plan is scaled down in proportion.

    If `frozen` is true, each stage uses only the plans of its middle age at its lowest and highest health.
    """
    yearly_health, healths, blocks = battery_health.mean(axis=1), [], []
    for stage in stages:
        years, health = np.arange(stage.first, stage.last + 1), yearly_health[stage.first : stage.last + 1]
        lowest, highest = (jnp.maximum(end, lowest_health) for end in (least(health), greatest(health)))
        places = np.arange(stage.n_healths)
        place = (stage.n_healths - 1) * clip(ratio(health - lowest, highest - lowest), 1.0)
        spacing = jnp.where(frozen, max(stage.n_healths - 1, 1), 1)
        by_health = jnp.maximum(1 - jnp.abs(place[:, None] - places) / spacing, 0) * (places % spacing == 0)
        by_health *= clip(health / lowest, 1.0)[:, None]
        by_age = np.array(
            [np.interp(years, stage.planned_years, row) for row in np.eye(len(stage.planned_years))]
        ).T
        ages = np.arange(len(stage.planned_years))
        by_used_age = jnp.where(frozen, ages == len(ages) // 2, by_age)
        blocks.append((by_used_age[:, :, None] * by_health[:, None]).reshape(len(years), -1))
        healths += list(lowest + (highest - lowest) * places / max(stage.n_healths - 1, 1)) * len(
            stage.planned_years
        )
    weights = jax.scipy.linalg.block_diag(*blocks)
    outputs = {"plan_weights": weights}
    for plan, (year, health) in enumerate(zip(planned_years(stages), healths, strict=True)):
        # A plan that no year uses gets no battery, so that it is not solved.
        outputs[f"plan_{plan}_battery_energy"] = battery_energy * health * weights[:, plan].any()
        outputs |= {f"plan_{plan}_{name}_power": power[year] for name, power in generation.items()}
    return outputs


class PlanningPoints(OperationComponent, JaxComponent):
    """The generation and the capacity for which each plan is made, and each plan's share in each year."""

    coarse = False

    def initialize(self) -> None:
        super().initialize()
        self.declare_data("stages", tuple)
        self.options.declare("offers_coarse_form", False, types=bool, desc="A search may use fewer plans")

    @property
    def has_coarse_form(self) -> bool:
        can_leave_out = any(
            len(stage.planned_years) > 1 or stage.n_healths > 2 for stage in self.options["stages"]
        )
        return self.options["offers_coarse_form"] and can_leave_out

    def freeze(self, arguments: dict[str, np.ndarray]) -> np.ndarray:
        return np.array(self.coarse)

    def setup(self) -> None:
        trading = self.options["trading"]
        self.wrap(
            planning_points,
            shapes=dict.fromkeys(["generation", "battery_health"], (trading.finance.lifetime, trading.size)),
            bundles={
                "generation": {generator.name: generator.lifetime_power for generator in trading.generators}
            },
            lowest_health=0.9 * self.options["battery"].replacement_health,
            stages=self.options["stages"],
        )


@jax.jit
def blended_plans(states_of_charge: Arrays, plan_weights: Array, store: Store, step: float) -> Arrays:
    plans = jnp.stack([states_of_charge[str(plan)] for plan in range(len(states_of_charge))])
    return {"lifetime_battery_flow": store.planned_flow(plan_weights @ plans, step)}


class BlendedPlans(OperationComponent, JaxComponent):
    """The battery's planned power in each step of the life."""

    def initialize(self) -> None:
        super().initialize()
        self.options.declare("n_plans", types=int, lower=1)

    def setup(self) -> None:
        trading, plans = self.options["trading"], range(self.options["n_plans"])
        self.wrap(
            blended_plans,
            shapes={"states_of_charge": trading.size, "plan_weights": (trading.finance.lifetime, len(plans))},
            bundles={"states_of_charge": {str(plan): f"plan_{plan}_state_of_charge" for plan in plans}},
            store=Store.of(self.options["battery"]),
            step=trading.step,
        )
