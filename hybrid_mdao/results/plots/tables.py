"""The table that a plot draws, or the reason why a result has none."""

import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.results.result import Result

_PLANT = "a sizing or codesign result"
_HYBRID_SEARCH = "a hybrid_layout result from `run` with cmaes, cross_entropy or random_search"
_FOUND_IN = {
    "alternatives": f"{_HYBRID_SEARCH} that found a feasible layout",
    "battery_health": f"{_PLANT} whose design has a battery",
    "cash_flows": _PLANT,
    "convergence": "a result from `run` whose driver found a feasible design",
    "costs": "a sizing, codesign or floating_wind result",
    "directions": "a wind_layout result",
    "distributions": "a land_mix result",
    "energy": "a sizing, codesign or hybrid_layout result",
    "flicker_map": "a hybrid_layout result",
    "generations": _HYBRID_SEARCH,
    "ground": "a wind_layout, hybrid_layout, codesign, floating_wind or wave_array result",
    "mix_table_scaled": "a land_mix result",
    "mixes": "a land_mix result",
    "operation": "a sizing, codesign or hybrid_layout result",
    "progress": _HYBRID_SEARCH,
    "revenue": f"{_PLANT} that earns or spends anything",
    "sensitivities": _PLANT,
    "starts": "a result from `run` with a driver that makes several starts, such as layout_search or slsqp",
    "trade_off": "a land_mix result",
    "turbines": f"{_PLANT} from `run` with choices in optimize.variables.turbine",
    "wake_models": "a result with a layout, whose case has wind.compare_wakes",
    "wind_rose": "a result whose site has wind directions, of any study but land_mix and wave_array",
    "years": f"{_PLANT} with several years of weather",
}


def has_table(result: Result, name: str) -> bool:
    if not isinstance(result, Result):
        raise InputError(
            f"A plot needs a Result, not {type(result).__name__}. Get one from run, evaluate or load_result."
        )
    return len(result.tables.get(name, ())) > 0


def table_of(result: Result, name: str) -> pd.DataFrame:
    if not has_table(result, name):
        raise InputError(f"This {result.study} result has no table '{name}' to draw. Give {_FOUND_IN[name]}.")
    return result.tables[name]
