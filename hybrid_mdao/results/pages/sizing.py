from dataclasses import replace
from functools import partial

from hybrid_mdao.results.pages import tables
from hybrid_mdao.results.pages.page import DISPATCH, TURBINE_CHOICES, WIND_ROSE, Page, Picture, listed
from hybrid_mdao.results.pages.plant_verdict import model_limits, project_verdict
from hybrid_mdao.results.plant_parts import has_battery, loads_of, sources_of, stated_inputs
from hybrid_mdao.results.plots.economics import cash_flow, cost_split, revenue, sensitivities
from hybrid_mdao.results.plots.operation import battery_health, energy_losses, monthly
from hybrid_mdao.results.plots.years import weather_years
from hybrid_mdao.results.readable import format_number
from hybrid_mdao.results.result import Result
from hybrid_mdao.results.summary import counted, sentence

_OF_WIND = (
    *(
        "tip_clearance",
        "specific_power",
        "rated_power",
        "n_turbines",
        "wind_density",
        "wind_aep",
        "wake_loss",
    ),
    *("wind_capacity", "rotor_diameter", "hub_height", "wind_capex", "turbine_cost_scale", "flicker_loss"),
)
_OF_SOLAR = (
    *("solar_ac", "tilt", "azimuth", "dc_ac_ratio", "solar_aep", "solar_dc", "solar_capex"),
    *("gcr_loss", "flicker_loss", "clipping_loss", "block_x", "block_y", "block_aspect", "min_setback"),
)
_OF_BATTERY = (
    *("battery_power", "battery_hours", "ramp_penalty", "battery_energy"),
    *("n_batteries", "battery_capex", "battery_cycles"),
)
_OF_DEBT = ("debt", "equity_npv", "equity_irr", "min_dscr")
_MOST_CARDS = 8


def page(result: Result) -> Page:
    absent, is_addition = _absent(result), "existing_profit" in result.metrics
    headline = [
        *("npv", "capex", "irr", result.objective or "npv", "equity_irr", "min_dscr"),
        *(
            "added_aep" if is_addition else "aep",
            "payback",
            "npv_p90",
            "lcoe",
            "battery_cycles",
            "npv_over_capex",
        ),
    ]
    if not sources_of(result):
        headline.remove("lcoe")
    # The NPV is always there. A figure that does not exist, such as the IRR of a pure cost, takes no card.
    cards = [
        name
        for name in dict.fromkeys(headline)
        if name not in absent and result.metrics.get(name) is not None
    ]
    makers = (tables.both_plants_table, tables.generator_table, tables.exceedance_table)
    return Page(
        "Plant sizing",
        _design(result),
        cards[:_MOST_CARDS],
        _pictures(result),
        [table for make in (*makers, tables.cash_flow_tables, tables.input_table) for table in make(result)],
        project_verdict(result),
        model_limits(result),
        {
            "aep": "Energy delivered per year, as a mean over the life",
            "irr": "Internal rate of return, nominal, after tax and without debt",
            "lcoe": "Levelized cost of energy, real",
        },
        absent,
    )


def _design(result: Result) -> str:
    values = result.design | result.metrics

    def size(name: str) -> str:
        return format_number(values[name] if values[name] >= 1 else round(values[name], 3))

    new: list[str] = []
    existing: list[str] = []
    if turbines := values.get("n_turbines"):
        each = f" of {size('rated_power')} MW" if "rated_power" in values else ""
        new.append(f"{size('wind_capacity')} MW of wind ({counted(turbines, 'turbine')}{each})")
    if round(values.get("solar_ac", 0), 3):
        new.append(f"{size('solar_ac')} MW of PV (AC)")
    for row in result.tables["generators"].itertuples() if "generators" in result.tables else ():
        if row.generator not in ("wind", "solar"):
            (existing if row.existing else new).append(f"{format_number(row.rating)} MW from {row.label}")
    if has_battery(result):
        new.append(f"a battery of {size('battery_power')} MW and {size('battery_energy')} MWh")
    return sentence(listed(new)) + (f", beside the existing {listed(existing)}" if existing else "")


def _absent(result: Result) -> frozenset[str]:
    values, inputs = result.design | result.metrics, stated_inputs(result)
    has_obligation = any(key.startswith(("market.delivery.", "market.peak_duty")) for key in inputs)
    has: dict[tuple[str, ...], object] = {
        _OF_WIND: values.get("n_turbines"),
        _OF_SOLAR: values.get("solar_ac"),
        _OF_BATTERY: has_battery(result),
        _OF_DEBT: values.get("debt"),
        ("penalty", "shortfall_energy"): has_obligation or "peak_price" in values or values.get("penalty"),
        ("imported_energy",): "imported_power" in result.tables["operation"],
        ("unserved_energy",): loads_of(result),
        ("exported_energy", "grid_utilization"): values.get("exported_energy")
        or values.get("grid_utilization"),
        ("curtailment",): sources_of(result),
        **{(name,): values.get(name) for name in ("land", "shared_capex", "ramp_penalty")},
    }
    return frozenset(name for names, is_there in has.items() if not is_there for name in names)


def _pictures(result: Result) -> list[Picture]:
    charging = " Below zero, the battery charges." if has_battery(result) else ""
    shared = " Shared is the grid connection, balance of system and land."
    retires = any(key.endswith(".remaining_life") for key in stated_inputs(result))
    steps = len(result.tables["energy"].query("abs(energy) > 0"))
    generation = [
        Picture("Month by month", monthly, "Energy before curtailment, when new, and the mean price."),
        Picture(
            "From resource to grid",
            energy_losses,
            "Gross energy and each loss, as a mean over the life."
            + " Ageing includes the years after a generator's remaining life." * retires,
            height=max(3.1, 0.9 + 0.22 * steps),
        ),
    ]
    runs = sources_of(result) or has_battery(result) or loads_of(result)
    return [
        TURBINE_CHOICES,
        Picture(
            "Cash flow", cash_flow, "After tax and without debt. The line ends at the NPV.", "cash_flows"
        ),
        Picture(
            "Revenue by source",
            revenue,
            "Of the whole plant. Energy is valued at the market price of its hour.",
            "revenue",
        ),
        *[Picture("CAPEX", cost_split, "Paid in year 0." + shared * bool(result.metrics.get("shared_capex")))]
        * bool(result.metrics["capex"]),
        Picture(
            "If an input were 10 % higher",
            sensitivities,
            "To first order, with the design held. A rate of 5 % would be 5.5 %.",
            "sensitivities",
        ),
        *[replace(DISPATCH, caption=DISPATCH.caption + charging)] * bool(runs),
        *generation * bool(sources_of(result)),
        Picture(
            "Battery health",
            battery_health,
            "Each rise is a change of cells, which the model spreads over a year.",
            "battery_health",
        ),
        *[WIND_ROSE] * bool(result.design.get("n_turbines")),
        Picture("Energy by weather year", weather_years, "P90 is reached in nine years of ten.", "years"),
        Picture(
            "NPV by weather year",
            partial(weather_years, metric="npv"),
            "A dot is one year, repeated for the whole life. The lines are for lives of random years.",
            "years",
        ),
    ]
