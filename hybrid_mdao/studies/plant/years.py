"""Metrics and tables of a plant with dispatch and finance, over all its weather years."""

import numpy as np
import openmdao.api as om
import pandas as pd

from hybrid_mdao.groups.years import year_models
from hybrid_mdao.inputs.weather import Weather
from hybrid_mdao.notes import assume
from hybrid_mdao.studies.base import scalar
from hybrid_mdao.studies.plant.tables import plant_metrics, plant_tables
from hybrid_mdao.studies.rose_table import series_rose_table

_BY_YEAR = ["aep", "wind_aep", "solar_aep", "curtailment", "penalty", "npv", "npv_over_capex", "irr", "lcoe"]
_EXCEEDED = {"p50": 0.5, "p90": 0.9}


def plant_results(
    problem: om.Problem, weather: Weather, price: np.ndarray, wind_loss: float
) -> tuple[dict[str, float | None], dict[str, pd.DataFrame]]:
    """With several years the metrics are means, with P50 and P90, and the table `years` has each year's."""
    models = year_models(problem)
    metrics = [plant_metrics(model) for model in models]
    tables = [
        plant_tables(model, weather.axis.part(steps), price[steps], wind_loss)
        for model, steps in zip(models, weather.year_slices, strict=True)
    ]
    rose = {}
    if weather.wind_speed and weather.wind_direction:
        speed = np.concatenate([model.get_val("hub_wind_speed") for model in models])
        rose["wind_rose"] = series_rose_table(weather.direction_near(scalar(models[0], "hub_height")), speed)
    if len(models) == 1:
        return metrics[0], tables[0] | rose
    assume(
        f"Each of the {len(models)} weather years is repeated over the plant's life. Results are their mean; "
        "P50 and P90 are quantiles of those years and cover no other uncertainty."
    )
    years = pd.DataFrame(metrics, dtype=float)
    mean = {name: None if np.isnan(value) else value for name, value in years.mean(skipna=False).items()}
    for name in ("aep", "npv"):
        mean |= {f"{name}_{level}": years[name].quantile(1 - share) for level, share in _EXCEEDED.items()}
    labels = [weather.axis.stamps[(steps.start + steps.stop) // 2].year for steps in weather.year_slices]
    joined = {
        **tables[int((years["npv"] - years["npv"].mean()).abs().argmin())],
        "operation": pd.concat([year["operation"] for year in tables], ignore_index=True),
        "cash_flows": _mean_table([year["cash_flows"] for year in tables], by="year"),
        "energy": _mean_table([year["energy"] for year in tables], by="item"),
        "years": years.assign(weather_year=labels)[["weather_year", *_BY_YEAR]],
    }
    return mean, joined | rose


def _mean_table(tables: list[pd.DataFrame], by: str) -> pd.DataFrame:
    return pd.concat(tables).groupby(by, sort=False, as_index=False).mean()
