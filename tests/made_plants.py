"""Small made plants on given series, whose results have closed forms."""

from functools import cache

import numpy as np
import pandas as pd

import hybrid_mdao as hm

HOURS = np.arange(8760)
WIND = np.clip(0.45 + 0.4 * np.sin(HOURS / 17) + 0.3 * np.sin(HOURS / 101), 0, 1)
SUN = np.maximum(np.sin((HOURS % 24 - 6) * np.pi / 12), 0) * (0.75 + 0.2 * np.sin(HOURS / 53))
PRICE = 70 + 35 * np.sin((HOURS - 13) * np.pi / 12) - 40 * WIND + 15 * np.sin(HOURS / 7.3)
NO_SHARED_COSTS = {"balance_of_system_cost": 0, "grid_connection_cost": 0, "land_cost": 0}
BATTERY_COSTS = {"battery_energy_cost": 80_000, "battery_power_cost": 100_000, "battery_plant_cost": 0}
BATTERY_COSTS |= {"battery_control_cost": 0}


def series(values, first_year=2023):
    """Hourly values from 1 January in UTC, with no 29 February."""
    return {
        "file": pd.DataFrame({"time": _stamps(first_year, len(values)), "value": values}),
        "column": "value",
    }


@cache
def _stamps(first_year, count):
    """As text, because pandas takes long to write times that have a zone."""
    stamps = pd.date_range(str(first_year), periods=count + 240, freq="h", tz="UTC")
    return stamps[(stamps.month != 2) | (stamps.day != 29)][:count].astype(str)


def annuity(rate=0.07, years=25):
    return (1 - (1 + rate) ** -years) / rate


def plant(**overrides):
    """100 MW of wind behind 80 MW, with no tax and no battery. `__` in a key stands for a dot."""
    case = {
        "study": "sizing",
        "generators": {"park": {"profile": series(WIND), "capex": 1.5e6, "fixed_om": 30_000}},
        "market": {"grid_limit": 80, "price": series(PRICE)},
        "battery": {"ageing": "none"},
        "costs": NO_SHARED_COSTS | BATTERY_COSTS,
        "finance": {"discount_rate": 0.07, "tax_rate": 0},
        "design": {"park_size": 100},
    }
    return hm.load_case(case, {key.replace("__", "."): value for key, value in overrides.items()})


def evaluated(**overrides):
    return hm.evaluate(plant(**overrides), save=False)
