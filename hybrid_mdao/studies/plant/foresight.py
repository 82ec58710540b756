"""What forecast error costs the final design."""

import numpy as np

from hybrid_mdao.common import om
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.disciplines.operation.dispatch import NO_BATTERY
from hybrid_mdao.disciplines.operation.forecast import foresight_share
from hybrid_mdao.disciplines.operation.program import Plant
from hybrid_mdao.groups.plant import HybridPlant
from hybrid_mdao.studies.base import scalar
from hybrid_mdao.studies.plant.sensitivities import free_inputs, trying_values


def foresight_metrics(problem: om.Problem, plants: list[HybridPlant]) -> dict[str, float | None]:
    """The share is found in year 1 of each weather year.

    The NPV loses that share of the battery's every year.
    """
    shares = (
        [_share_in(plant) for plant in plants] if scalar(problem, "battery_energy") > NO_BATTERY else [None]
    )
    if None in shares:
        assume("There is no battery that makes a profit, so market.forecast changes nothing.")
        return {"foresight_share": None, "forecast_npv": scalar(problem, "npv")}
    share = float(np.mean(shares))  # type: ignore[arg-type]
    assume(
        f"npv is for perfect foresight. A daily plan on market.forecast keeps {share:.1%} of the battery's "
        "profit in the first year, and forecast_npv takes that share for every year."
    )
    if "yearly_forecast_loss" not in free_inputs(problem):
        warn("The part in the slot finance has no input yearly_forecast_loss, so there is no forecast_npv.")
        return {"foresight_share": share, "forecast_npv": None}
    idle = [plant.long_term.outputs_for(battery_energy=0.0)["yearly_profit"] for plant in plants]
    gain = problem.get_val("yearly_profit") - np.mean(idle, axis=0)
    with trying_values(problem) as trials:
        return {"foresight_share": share, "forecast_npv": trials.npv(yearly_forecast_loss=(1 - share) * gain)}


def _share_in(plant: HybridPlant) -> float | None:
    trading = plant.trading
    generation = {generator.name: plant.get_val(generator.power) for generator in trading.generators}
    running = {name: scalar(plant, f"{name}_variable_om") for name in trading.variable_om}
    limit, power, energy = [scalar(plant, name) for name in ("grid_limit", "battery_power", "battery_energy")]
    ramp = 0.0 if "dispatch" in plant.options["replace"] else scalar(plant, "ramp_penalty")
    return foresight_share(
        trading,
        plant.options["battery"],
        Plant(generation, running, limit, power, energy, ramp),
        plant.get_val("battery_flow"),
    )
