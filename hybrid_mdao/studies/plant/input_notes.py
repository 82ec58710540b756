"""What the user should know about the inputs of a plant with dispatch and finance."""

from collections.abc import Callable

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.readers.plant_series import PlantSeries
from hybrid_mdao.schema.sizing import PlantCase, PlantDesign

# In others, such as kEUR, the size of a price says nothing.
_FAMILIAR_CURRENCIES = ("EUR", "USD", "GBP")
# By key of `costs` or of a generator: the lowest plausible price per MW or MWh, and the unit of a lower one.
_LEAST_PLAUSIBLE = {
    **dict.fromkeys(("capex", "wind_turbine_cost", "solar_plant_cost"), (20_000, "kW")),
    **dict.fromkeys(("wind_civil_cost", "balance_of_system_cost", "grid_connection_cost"), (2000, "kW")),
    **dict.fromkeys(("solar_module_cost", "solar_installation_cost", "solar_inverter_cost"), (2000, "kW")),
    **dict.fromkeys(("battery_power_cost", "battery_plant_cost", "battery_control_cost"), (1000, "kW")),
    **dict.fromkeys(("fixed_om", "wind_fixed_om", "solar_fixed_om"), (200, "kW/year")),
    **dict.fromkeys(("solar_plant_om", "battery_power_om"), (200, "kW/year")),
    "battery_energy_cost": (1000, "kWh"),
    "battery_om": (50, "kWh/year"),
    "variable_om": (1, "kWh"),
}
# A contract's price that is under this share of the market's is in another unit.
_SUSPICIOUS_SHARE = 0.02
# A series this many times larger than all that could supply or take it is in another unit.
_OUT_OF_SCALE = 50
# A meter may show a little more than the rating.
_MOST_OVER_RATING = 1.1
_KEYS_WITHOUT_WEATHER = ("battery_power", "battery_hours", "ramp_penalty")


def note_inputs(case: PlantCase, design: PlantDesign, data: PlantSeries, unused_keys: set[str]) -> None:
    """`unused_keys` are the design keys of parts that the plant cannot have."""
    _note_design_defaults(case, design, data, unused_keys)
    if "n_turbines" not in unused_keys and not case.wind.loss:
        assume("The turbines lose nothing to downtime or electrical losses; set wind.loss for those.")
    _warn_of_prices_per_kilowatt(case, data)
    if not data.weather.has_resource:
        unused = [block for block in ("wind", "solar") if not case.has_default(block)]
        unused += [
            f"design.{key}"
            for key in type(design).model_fields
            if key not in _KEYS_WITHOUT_WEATHER and not case.design.has_default(key)
        ]
        if unused:
            warn(
                "With no site.weather there is no modelled wind or PV, so these have no effect: "
                f"{', '.join(unused)}."
            )
    elif not isinstance(case.solar.module, str):
        warn(
            "The size in solar.module has no effect in this study: costs.solar_land_use gives the PV's land."
        )
    if (
        case.optimize
        and case.optimize.objective == "lcoe"
        and (case.market.peak_duty or case.market.delivery)
    ):
        warn(
            "The objective lcoe ignores the penalty for a missed obligation. Add a constraint on "
            "shortfall_energy, or choose break_even_price."
        )
    for name, generator in case.generators.items():
        highest = data.series[f"generators.{name}.output"].max() if generator.size else 0.0
        if generator.size and highest > _MOST_OVER_RATING * generator.size:
            warn(
                f"generators.{name}.output reaches {highest:,.4g} MW, but its size is {generator.size:g} MW. "
                "The size does not limit the output. Correct it, or give a scale beside the file."
            )
        if generator.existing and generator.fixed_om:
            assume(f"The fixed O&M of {name} is paid with or without the addition, so it changes no result.")
        elif not (generator.existing or generator.capex):
            warn(f"generators.{name} costs nothing to build. Give its capex, or set existing: true.")


def refuse_kilowatts(case: PlantCase, data: PlantSeries, largest: Callable[[str], float]) -> None:
    """`largest` gives the highest value of a design key or of the grid limit."""
    peaks = {key: values.max() for key, values in data.series.items()}
    demands = {key: peak for key, peak in peaks.items() if key.startswith("loads.")}
    outputs = {key: peak for key, peak in peaks.items() if key.endswith(".output")}
    sized = [largest(f"{name}_size") for name, given in case.generators.items() if given.profile is not None]
    modelled = largest("n_turbines") * largest("rated_power") + largest("solar_ac")
    supply = case.market.import_limit + modelled + sum(sized) + sum(outputs.values())
    takers = largest("grid_limit") + sum(demands.values())
    beside = dict.fromkeys(demands, (supply, "can be supplied")) | dict.fromkeys(
        outputs, (takers, "can be exported or used")
    )
    if case.market.delivery:
        beside["market.delivery.demand"] = largest("grid_limit"), "can be exported"
    for key, (room, verb) in beside.items():
        if room and peaks[key] > _OUT_OF_SCALE * room:
            raise InputError(
                f"{key} reaches {peaks[key]:,.6g} MW, but only {room:,.6g} MW {verb}. If it is in kW, add "
                "scale: 0.001 beside the file, or write the number with its unit."
            )
        if not room and key in demands:
            raise InputError(f"Nothing can serve {key}. Add a generator, or set market.import_limit.")


def _note_design_defaults(
    case: PlantCase, design: PlantDesign, data: PlantSeries, unused_keys: set[str]
) -> None:
    variables = case.optimize.variables if case.optimize else {}
    chosen = {*case.design.model_dump(exclude_defaults=True), *variables}
    used = design.quantities().keys() if data.weather.has_resource else _KEYS_WITHOUT_WEATHER
    usual = [
        f"{name} {value:g}"
        for name, value in design.quantities().items()
        if name in used and name not in chosen | unused_keys
    ]
    if usual:
        assume(f"These design keys have their default values: {', '.join(usual)}.")


def _warn_of_prices_per_kilowatt(case: PlantCase, data: PlantSeries) -> None:
    """Prices are commonly quoted per kW or kWh, and a plain number is read as per MW or MWh."""
    contract, market_price = case.market.contract, data.price.mean()
    if contract and 0 < contract.price < _SUSPICIOUS_SHARE * market_price:
        key = "market.ppa.price" if case.market.ppa else "market.delivery.price"
        _warn_of_unit(key, contract.price, case.currency, "kWh")
    if case.currency not in _FAMILIAR_CURRENCIES:
        return
    blocks = {"costs": case.costs, **{f"generators.{name}": given for name, given in case.generators.items()}}
    for prefix, block in blocks.items():
        for key, (least, unit) in _LEAST_PLAUSIBLE.items():
            if 0 < (price := getattr(block, key, 0)) < least:
                _warn_of_unit(f"{prefix}.{key}", price, case.currency, unit)
    if 0 < np.abs(data.price).max() < 1:
        warn(f"Every electricity price is under 1 per MWh. If they are per kWh, add {case.currency}/kWh.")


def _warn_of_unit(key: str, price: float, currency: str, likely_unit: str) -> None:
    warn(
        f"{key} is only {price:g} per M{likely_unit[1:]}. If it is per {likely_unit}, write "
        f"'{price:g} {currency}/{likely_unit}'."
    )
