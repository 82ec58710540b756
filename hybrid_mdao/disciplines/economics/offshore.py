"""Lifetime costs of a floating wind farm and of a wave array, not discounted (after Sharp et al.)."""

from typing import Any, NamedTuple

from hybrid_mdao.data.time_axis import HOURS_PER_YEAR
from hybrid_mdao.disciplines.component import PlantComponent
from hybrid_mdao.schema.floating_wind import FloatingCosts

_EARLY_LEASE_YEARS = 8


class FloatingFarm(NamedTuple):
    """A rating [MW], lengths [m], a life [years], and the share of the time that turbines are available."""

    n_turbines: int
    rated_power: float
    water_depth: float
    shore_distance: float
    lifetime: float
    availability: float


def floating_costs(farm: FloatingFarm, prices: FloatingCosts, cable_length: float) -> dict[str, float]:
    """By item. The lease is a share of what the turbines would earn at their rating."""
    count, capacity = farm.n_turbines, farm.n_turbines * farm.rated_power
    early = min(farm.lifetime, _EARLY_LEASE_YEARS)
    lease_years = early * prices.early_lease_rate + (farm.lifetime - early) * prices.later_lease_rate
    return {
        "Turbines and platforms": prices.turbine_cost * capacity,
        "Moorings": count
        * prices.mooring_lines
        * (prices.anchor_cost + prices.mooring_cost * farm.water_depth),
        "Installation": count * prices.installation_cost,
        "Substation": prices.substation_cost + prices.substation_power_cost * capacity,
        "Array cables": prices.array_cable_cost * cable_length,
        "Export cable": prices.export_cable_cost * farm.shore_distance,
        "O&M": prices.fixed_om * capacity * farm.lifetime,
        "Lease": capacity * HOURS_PER_YEAR * farm.availability * prices.lease_price * lease_years,
    }


class FloatingCost(PlantComponent):
    """`cost` from `cable_length`, and mean `power` from `aep`."""

    def initialize(self) -> None:
        self.declare_data("farm", FloatingFarm)
        self.declare_block("prices", FloatingCosts)

    def setup(self) -> None:
        prices = self.options["prices"]
        self._without_cables = sum(floating_costs(self.options["farm"], prices, 0.0).values())
        self.add_input("cable_length")
        self.add_input("aep")
        self.add_output("cost")
        self.add_output("power")
        self.declare_partials("cost", "cable_length", val=prices.array_cable_cost)
        self.declare_partials("power", "aep", val=1 / HOURS_PER_YEAR)

    def compute(self, inputs: Any, outputs: Any) -> None:
        outputs["cost"] = (
            self._without_cables + self.options["prices"].array_cable_cost * inputs["cable_length"]
        )
        outputs["power"] = inputs["aep"] / HOURS_PER_YEAR


class CostPerPower(PlantComponent):
    """`cost_per_power` from `cost` and `power`."""

    def setup(self) -> None:
        self.add_input("cost")
        self.add_input("power", val=1.0)
        self.add_output("cost_per_power")
        self.declare_partials("*", "*")

    def compute(self, inputs: Any, outputs: Any) -> None:
        outputs["cost_per_power"] = inputs["cost"] / inputs["power"]

    def compute_partials(self, inputs: Any, partials: Any) -> None:
        partials["cost_per_power", "cost"] = 1 / inputs["power"]
        partials["cost_per_power", "power"] = -inputs["cost"] / inputs["power"] ** 2
