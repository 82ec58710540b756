"""The verdict on a project that has money, and what its model leaves out."""

from hybrid_mdao.results.plant_parts import has_battery, loads_of, stated_inputs
from hybrid_mdao.results.readable import format_quantity
from hybrid_mdao.results.result import Result
from hybrid_mdao.results.summary import Verdict

_NEGLIGIBLE_ENERGY, _NEGLIGIBLE_MONEY = 0.5, 0.5


def project_verdict(result: Result) -> Verdict:
    """Whether the project pays and does its job. Whether the search was finished is another matter."""
    metrics, inputs = result.metrics, stated_inputs(result)

    def shown(name: str, sign: float = 1) -> str:
        return format_quantity(name, sign * metrics[name], result.units[name], 3)

    subject = "addition" if "existing_profit" in metrics else "project"
    rate = f" at a real discount rate of {shown('wacc')}" if "wacc" in metrics else ""
    unvalued = [name for name in loads_of(result) if f"loads.{name}.value" not in inputs]
    if unvalued and metrics["npv"] < 0:
        text = f"Serving {' and '.join(unvalued)} has a net present cost of {shown('npv', -1)}{rate}."
        verdict = Verdict("Cost of supply", f"{text} The case gives that energy no value.", "neutral")
    elif abs(metrics["capex"]) < _NEGLIGIBLE_MONEY and abs(metrics["npv"]) < _NEGLIGIBLE_MONEY:
        verdict = Verdict("Nothing is built", "The design has no CAPEX and earns nothing.", "caution")
    elif abs(metrics["capex"]) < _NEGLIGIBLE_MONEY and metrics["npv"] < 0:
        text = f"The design has no CAPEX, but other costs, such as one-off costs, make its NPV {shown('npv')}"
        verdict = Verdict("Nothing is built", f"{text}{rate}.", "bad")
    elif metrics["npv"] < 0:
        verdict = Verdict(f"The {subject} does not pay", f"Its NPV is {shown('npv')}{rate}.", "bad")
    else:
        verdict = Verdict(f"The {subject} pays", f"Its NPV is {shown('npv')}{rate}.", "good")
    if result.objective == "break_even_price" and metrics.get("break_even_price") is not None:
        text = (
            f"The equity meets its target at {shown('break_even_price')}. At the case's own price the NPV is"
        )
        verdict = Verdict("Lowest price", f"{text} {shown('npv')}{rate}.", "neutral")

    cautions = []
    if metrics.get("penalty", 0) > _NEGLIGIBLE_MONEY:
        cautions.append(
            f"It misses its delivery obligation, and pays {shown('penalty')} for that over its life."
        )
    elif metrics.get("shortfall_energy", 0) > _NEGLIGIBLE_ENERGY:
        cautions.append(f"It misses its delivery obligation by {shown('shortfall_energy')} a year when new.")
    if metrics.get("unserved_energy", 0) > _NEGLIGIBLE_ENERGY:
        cautions.append(f"It leaves {shown('unserved_energy')} of load unserved a year when new.")
    if metrics.get("worst_unserved_energy", 0) > metrics.get("unserved_energy", 0) + _NEGLIGIBLE_ENERGY:
        cautions.append(f"In its worst year it leaves {shown('worst_unserved_energy')} of load unserved.")
    if (metrics.get("min_dscr") or 1) < 1:
        cautions.append(f"It cannot service its debt in every year: the lowest DSCR is {shown('min_dscr')}.")
    if (metrics.get("forecast_npv") or 0) < 0 <= metrics["npv"]:
        cautions.append(f"With the battery planned on the forecast, the NPV is {shown('forecast_npv')}.")
    tone = "bad" if result.violations else "caution" if cautions and verdict.tone != "bad" else verdict.tone
    return Verdict(verdict.label, " ".join([verdict.text, *cautions]), tone)


def model_limits(result: Result) -> list[str]:
    limits = ["The plant does not move the market's prices, and the grid connection is always available."]
    if has_battery(result):
        if "forecast_npv" not in result.metrics:
            limits.append(
                "The battery is planned with perfect knowledge of prices and weather, so its earnings are an "
                "upper limit. The key market.forecast measures by how much."
            )
        limits.append(
            "The battery is coupled on the AC side, and earns nothing from reserve or capacity markets."
        )
    if "years" not in result.tables and result.metrics.get("aep"):
        limits.append("One year of data stands for every year of the life.")
    if result.design.get("n_turbines") and "layout" not in result.tables:
        limits.append("Wake losses come from a table of generic layouts, not from a layout on this site.")
    if "cables" in result.tables and "turbines_carried" not in result.tables["cables"]:
        limits.append("The cables are the shortest tree, which is shorter than a network that can be built.")
    if "max_noise" in result.metrics:
        limits.append("Noise is calculated for level ground with no barriers, and without other wind farms.")
    limits.append(
        "All CAPEX is paid in year 0. There is no interest during construction and no working capital."
    )
    return limits
