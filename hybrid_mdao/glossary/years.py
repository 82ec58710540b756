"""The spread between years of weather."""

from hybrid_mdao.glossary.quantity import MONEY

ENTRIES = {
    "weather_year": ("", "Year of weather, by the date of its middle"),
    "aep_p50": ("MWh", "Energy reached in half of the weather years"),
    "aep_p90": ("MWh", "Energy reached in nine of ten weather years"),
    "npv_p50": (MONEY, "Net present value reached with half of the weather years"),
    "npv_p90": (MONEY, "Net present value reached with nine of ten weather years"),
}
