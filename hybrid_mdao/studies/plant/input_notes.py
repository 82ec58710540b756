"""What the user should know about the inputs of a plant with dispatch and finance."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hybrid_mdao.inputs.schema.economics import Costs
from hybrid_mdao.inputs.schema.sizing import PlantCase, PlantDesign
from hybrid_mdao.notes import assume, warn

# In others, such as kEUR, the size of a price says nothing.
_FAMILIAR_CURRENCIES = ("EUR", "USD", "GBP")
_PER_KILO = {"wind_turbine_cost": "kW", "solar_module_cost": "kW", "battery_energy_cost": "kWh"}
_SUSPICIOUS_SHARE = 0.02


def note_design_defaults(used: PlantDesign, given: PlantDesign, variables: Mapping[str, Any]) -> None:
    # By value, because a case that was loaded again has every key set.
    chosen = {*given.model_dump(exclude_defaults=True), *variables}
    usual = [f"{name} {value:g}" for name, value in used.quantities().items() if name not in chosen]
    if usual:
        assume(f"These design keys have their default values: {', '.join(usual)}.")


def warn_of_prices_per_kilowatt(case: PlantCase, price: np.ndarray) -> None:
    """Prices are commonly quoted per kW or kWh, and a plain number is read as per MW or MWh."""
    if case.currency not in _FAMILIAR_CURRENCIES:
        return
    for key, unit in _PER_KILO.items():
        value = getattr(case.costs, key)
        if 0 < value < _SUSPICIOUS_SHARE * Costs.model_fields[key].default:
            warn(
                f"costs.{key} is only {value:g} per M{unit[1:]}. "
                f"If it is per {unit}, write '{value:g} {case.currency}/{unit}'."
            )
    if 0 < np.abs(price).max() < 1:
        warn(f"Every electricity price is under 1 per MWh. If they are per kWh, add {case.currency}/kWh.")
