"""The prices that carry money in a design, where each comes from, and what to know of the defaults."""

from hybrid_mdao.common import om
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.schema.costs import COST_SETS
from hybrid_mdao.schema.sizing import PlantCase
from hybrid_mdao.studies.base import scalars
from hybrid_mdao.studies.plant.sensitivities import free_inputs

# For each price, the amount that it is paid for.
_PAID_FOR = {
    **dict.fromkeys(
        ["wind_turbine_cost", "wind_civil_cost", "wind_fixed_om", "wind_variable_om"], "wind_capacity"
    ),
    **dict.fromkeys(["solar_module_cost", "solar_installation_cost", "solar_inverter_cost"], "solar_dc"),
    **dict.fromkeys(["solar_fixed_om", "solar_plant_cost", "solar_plant_om"], "solar_dc"),
    **dict.fromkeys(["battery_energy_cost", "battery_power_cost", "battery_plant_cost"], "battery_energy"),
    **dict.fromkeys(["battery_control_cost", "battery_om", "battery_power_om"], "battery_energy"),
    **dict.fromkeys(["balance_of_system_cost", "grid_connection_cost"], "new_connection"),
    **dict.fromkeys(["land_cost", "land_rent"], "land"),
    "array_cable_cost": "cable_length",
}
# The baseline gives whole plants, which already hold these parts.
_WITHIN_WHOLE_PLANTS = {
    "wind_turbine_cost": ("wind_civil_cost", "array_cable_cost", "balance_of_system_cost"),
    "solar_plant_cost": ("solar_module_cost", "solar_installation_cost", "solar_inverter_cost"),
    "battery_power_cost": ("battery_plant_cost", "battery_control_cost"),
}
_OWN_ESTIMATE = "a round estimate of this package"
_USUAL_DC_AC_RATIOS = 1.2, 1.45


def paid_prices(problem: om.Problem, case: PlantCase) -> dict[str, tuple[float, str | None]]:
    """By key of `costs`, the price and, if it is a default, its source. Notes and warns of the defaults."""
    chosen, defaults = COST_SETS[case.costs.defaults], case.costs.default_prices()
    prices = scalars(problem, free_inputs(problem) & _PAID_FOR.keys())
    amounts = scalars(problem, {*_PAID_FOR.values(), "grid_limit", "dc_ac_ratio"})
    has_existing = any(generator.existing for generator in case.generators.values())
    there = max(case.market.grid_limit, case.market.import_limit) if has_existing else 0.0
    amounts["new_connection"] = max(amounts["grid_limit"], case.market.import_limit) - there
    paid = {key: prices[key] for key in _PAID_FOR if prices.get(key) and amounts.get(_PAID_FOR[key], 0) > 0}
    # A stored case has every key set, so there only the value can tell a default.
    stated = case.costs.model_fields_set if defaults.keys() - case.costs.model_fields_set else set()
    used = [key for key, price in paid.items() if price == defaults.get(key) and key not in stated]
    listed = ", ".join(used)
    if used and case.costs.defaults == "paper":
        battery = (
            " Its battery prices are about a tenth of published ones."
            if "battery_energy_cost" in used
            else ""
        )
        warn(
            f"These costs are the defaults from a paper, {chosen.source}: {listed}.{battery} Give your own, "
            "or set costs.defaults: atb_2025."
        )
    elif used:
        assume(f"These costs are the defaults from the {chosen.source}: {listed}.")
        _check_whole_plant_prices(paid, used, amounts)
    if used and case.currency != chosen.currency:
        warn(
            f"The default costs are in {chosen.currency}, but are used as {case.currency} with no "
            f"conversion: {listed}."
        )
    sources = {key: _OWN_ESTIMATE if key == "array_cable_cost" else chosen.source for key in used}
    return {key: (price, sources.get(key)) for key, price in paid.items()}


def _check_whole_plant_prices(paid: dict[str, float], used: list[str], amounts: dict[str, float]) -> None:
    for whole, parts in _WITHIN_WHOLE_PLANTS.items():
        if whole in used and (twice := [part for part in parts if part in paid]):
            warn(
                f"The default {whole} is for a whole plant, so {', '.join(twice)} may be counted twice. "
                f"Give {whole} too."
            )
    low, high = _USUAL_DC_AC_RATIOS
    if "solar_plant_cost" in used and not low <= amounts.get("dc_ac_ratio", low) <= high:
        warn(
            "The default solar_plant_cost is per MW AC, whatever the modules, so it does not hold for a "
            f"dc_ac_ratio of {amounts['dc_ac_ratio']:.3g}. Give solar_module_cost and the other parts, or a "
            f"ratio of {low} to {high}."
        )
    if amounts["new_connection"] > 0 and "grid_connection_cost" not in paid:
        assume(
            "The grid connection costs nothing, as it differs too much between sites; see "
            "costs.grid_connection_cost."
        )
