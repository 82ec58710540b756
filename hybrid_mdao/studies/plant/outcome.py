"""The metrics of a plant with dispatch and finance, over all its weather years."""

from typing import Any

import numpy as np
import pandas as pd

from hybrid_mdao.common import om
from hybrid_mdao.common.notes import assume, warn, warn_infeasible
from hybrid_mdao.disciplines.economics.finance import MISSING
from hybrid_mdao.disciplines.operation.battery_flow import usable_in_the_cold
from hybrid_mdao.glossary.years import EXCEEDANCE_LEVELS, HORIZONS
from hybrid_mdao.groups.base import promoted_variables
from hybrid_mdao.groups.plant import HybridPlant
from hybrid_mdao.readers.plant_series import PlantSeries
from hybrid_mdao.results.summary import sentence
from hybrid_mdao.schema.sizing import PlantCase
from hybrid_mdao.studies.base import Outcome, scalar, scalars
from hybrid_mdao.studies.plant.finance_notes import check_finance
from hybrid_mdao.studies.plant.foresight import foresight_metrics
from hybrid_mdao.studies.plant.inputs_table import inputs_table
from hybrid_mdao.studies.plant.sensitivities import sensitivities
from hybrid_mdao.studies.plant.tables import plant_tables

RECORDED = (
    *("npv", "npv_over_capex", "irr", "lcoe", "capex", "opex", "wacc", "penalty"),
    *("aep", "wind_aep", "solar_aep", "curtailment", "wake_loss", "grid_utilization"),
    *("wind_capacity", "rotor_diameter", "hub_height", "solar_dc", "battery_energy", "n_batteries", "land"),
    *("wind_capex", "solar_capex", "battery_capex", "shared_capex"),
    *("equity_npv", "equity_irr", "debt", "min_dscr", "payback", "break_even_price"),
    *("dispatch_profit", "exported_energy", "imported_energy", "unserved_energy", "shortfall_energy"),
)
_OTHER_METRICS = (
    *("gcr_loss", "flicker_loss", "clipping_loss", "turbine_cost_scale", "battery_cycles"),
    *("cable_length", "cable_cost", "cable_loss"),
    *("existing_profit", "existing_aep", "added_aep", "added_curtailment"),
    *("aep_p50", "aep_p90", "npv_p50", "npv_p90"),
    *(f"aep_p{level}_{horizon}" for horizon in HORIZONS for level in EXCEEDANCE_LEVELS),
)
_BY_YEAR = ["aep", "wind_aep", "solar_aep", "curtailment", "penalty", "npv", "npv_over_capex", "irr", "lcoe"]
_NEGLIGIBLE_ENERGY = 0.01


def plant_outcome(problem: om.Problem, case: PlantCase, data: PlantSeries) -> Outcome:
    """With several weather years the metrics are their means, and the table `years` has each year's."""
    plants: list[HybridPlant] = list(problem.model.system_iter(typ=HybridPlant))
    of_generators = [f"{name}_{kind}" for name in case.generators for kind in ("aep", "capex")]
    metrics: dict[str, Any] = scalars(problem, [*RECORDED, *of_generators, *_OTHER_METRICS])
    metrics.setdefault("min_dscr", None)
    if metrics.get("solar_aep") == 0:  # These would be shares of no energy.
        metrics |= dict.fromkeys(["gcr_loss", "clipping_loss", *metrics.keys() & {"flicker_loss"}], 0.0)
    for name in MISSING.keys() & metrics.keys():
        if any(plant.get_val(name).item() == MISSING[name] for plant in plants):
            metrics[name] = None
    if len(plants) == 1:
        metrics["n_batteries"] = round(metrics["n_batteries"])
    if case.market.peak_duty:
        peaks = [plant.trading.peaks[0] for plant in plants]
        metrics["peak_price"] = np.mean([peak.price for peak in peaks])
        metrics["peak_hours"] = 24 * np.mean([peak.steps.mean() for peak in peaks])
    tables = plant_tables(problem, plants, case, data)
    _note_operation(problem, plants, case, metrics)
    if any(load.is_firm for load in case.loads.values()):
        metrics |= _unserved_loads(problem, plants, case)
    if "cash_flows" in tables:
        check_finance(case, metrics, tables["cash_flows"])
    tables["inputs"] = inputs_table(problem, case, data)
    if len(plants) > 1:
        tables["years"] = _years_table(plants, data)
    if case.market.forecast:
        metrics |= foresight_metrics(problem, plants)
    tables["sensitivities"] = sensitivities(problem, case, has_irr=metrics.get("irr") is not None)
    return Outcome({}, metrics, tables)


def _years_table(plants: list[HybridPlant], data: PlantSeries) -> pd.DataFrame:
    assume(
        f"Each of the {len(plants)} weather years is repeated over the plant's life, and results are their "
        "mean. P50 and P90 of NPV are those of lives of randomly drawn years, and cover no other "
        "uncertainty."
    )
    names = [name for name in _BY_YEAR if name in promoted_variables(plants[0], "output")]
    rows = [{name: plant.get_val(name).item() for name in names} for plant in plants]
    labels = [data.weather.axis.middle_year(steps) for steps in data.weather.year_slices]
    table = pd.DataFrame(rows).replace(
        {name: {missing: np.nan} for name, missing in MISSING.items() if name in names}
    )
    return table.assign(weather_year=labels)[["weather_year", *names]]


def _note_operation(
    problem: om.Problem, plants: list[HybridPlant], case: PlantCase, metrics: dict[str, Any]
) -> None:
    has_battery = metrics["battery_energy"] > 0
    if has_battery and any(
        plant.get_val("battery_health")[-1, -1] == 0 or _outlived(plant, case) for plant in plants
    ):
        warn("The last battery wears out before the plant does. Raise battery.max_batteries to replace it.")
    if has_battery and plants[0].operation_mode == "replay":
        assume(
            "The first year's battery plan is repeated as the plant ages. That undervalues the battery, by "
            "up to about a quarter of its earnings in late years; battery.operation: replan plans it again."
        )
    if has_battery and not (metrics["aep"] > _NEGLIGIBLE_ENERGY or case.market.import_limit):
        warn("The battery has nothing to charge from. Set market.import_limit, or add a generator.")
    if case.finance.energy_uncertainty and len(plants) == 1:
        assume("With one year of weather, P75, P90 and P99 leave out how much the years differ.")


def _unserved_loads(problem: om.Problem, plants: list[HybridPlant], case: PlantCase) -> dict[str, float]:
    """Warns of the firm loads that lack energy, and returns the metric of the worst year."""
    lacks_when_new = False
    for name, load in case.loads.items():
        demand = np.concatenate([plant.trading.series[f"loads.{name}.demand"] for plant in plants])
        missing = (demand - problem.get_val(f"{name}_served")) * plants[0].trading.step / len(plants)
        if load.is_firm and missing.sum() > _NEGLIGIBLE_ENERGY:
            lacks_when_new = True
            hours = (missing > 1e-4 * missing.max()).sum() * plants[0].trading.step / len(plants)
            text = (
                f"the load {name} cannot be served in {hours:,.0f} h a year when new, and lacks "
                f"{missing.sum():,.0f} MWh: "
                "generators, battery and import_limit together fall short of its demand."
            )
            if load.must_be_served:
                warn_infeasible(text, "design")
            else:
                warn(sentence(text))
    by_year = np.mean([plant.get_val("yearly_unserved_energy") for plant in plants], axis=0)
    if not lacks_when_new and by_year.max() > _NEGLIGIBLE_ENERGY:
        warn(
            f"The new plant's plan serves its firm loads, but over the life they lack up to "
            f"{by_year.max():,.2f} MWh a year, first in year {1 + np.argmax(by_year > _NEGLIGIBLE_ENERGY)}."
        )
    if by_year.max() > _NEGLIGIBLE_ENERGY and any(map(_has_a_cold_battery, plants)):
        warn(
            "Some load may go unserved because the battery has less capacity below 15 degC, which its plan "
            "does not foresee. If its container is heated, set battery.temperature: 20."
        )
    return {"worst_unserved_energy": float(by_year.max())}


def _has_a_cold_battery(plant: HybridPlant) -> bool:
    temperature = plant.long_term.options["temperature"]
    return scalar(plant, "battery_energy") > 0 and usable_in_the_cold(temperature).min() < 1


def _outlived(plant: HybridPlant, case: PlantCase) -> bool:
    return (
        case.battery.ageing != "none"
        and "battery_ageing" not in plant.options["replace"]
        and not scalar(plant, "battery_life_left")
    )
