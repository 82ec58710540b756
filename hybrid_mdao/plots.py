"""Every picture of the reports, as `name(result, ax=None)`.

Each draws on the given matplotlib axes, or on those of a new figure, and returns them.
"""

from hybrid_mdao.results.plots.choices import turbine_choices, wake_models
from hybrid_mdao.results.plots.economics import cash_flow, cost_split, revenue, sensitivities
from hybrid_mdao.results.plots.land_mix import availability_trade_off, distributions, firm_energy, firm_power
from hybrid_mdao.results.plots.maps import alternatives, flicker_map, site_map
from hybrid_mdao.results.plots.operation import battery_health, dispatch, energy_losses, monthly
from hybrid_mdao.results.plots.roses import energy_rose, wind_rose
from hybrid_mdao.results.plots.search import (
    convergence,
    convergence_bands,
    loss_history,
    parameter_history,
    starts,
)
from hybrid_mdao.results.plots.years import weather_years

__all__ = [
    "alternatives",
    "availability_trade_off",
    "battery_health",
    "cash_flow",
    "convergence",
    "convergence_bands",
    "cost_split",
    "dispatch",
    "distributions",
    "energy_losses",
    "energy_rose",
    "firm_energy",
    "firm_power",
    "flicker_map",
    "loss_history",
    "monthly",
    "parameter_history",
    "revenue",
    "sensitivities",
    "site_map",
    "starts",
    "turbine_choices",
    "wake_models",
    "weather_years",
    "wind_rose",
]
