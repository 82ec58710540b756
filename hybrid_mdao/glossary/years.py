"""The spread between years of weather."""

from hybrid_mdao.glossary.quantity import MONEY

ENTRIES = {
    "weather_year": ("", "Year of weather, by the date of its middle"),
    "aep_p50": ("MWh", "Energy reached in half of the weather years"),
    "aep_p90": ("MWh", "Energy reached in nine of ten weather years"),
    "npv_p50": (MONEY, "Net present value that half of all lives of random weather years exceed"),
    "npv_p90": (MONEY, "Net present value that nine of ten lives of random weather years exceed"),
}
HORIZONS = {"1y": "one year", "10y": "ten years", "life": "the life"}
EXCEEDANCE_LEVELS = (50, 75, 90, 99)
ENTRIES |= {
    f"aep_p{level}_{horizon}": (
        "MWh",
        f"Mean yearly energy over {span} that is exceeded with {level} % chance",
    )
    for horizon, span in HORIZONS.items()
    for level in EXCEEDANCE_LEVELS
}
