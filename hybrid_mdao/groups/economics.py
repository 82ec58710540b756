"""From sizes and sales to money."""

from hybrid_mdao.disciplines.economics.costs import BatteryCosts, SharedCosts, SolarCosts, WindCosts
from hybrid_mdao.disciplines.economics.finance import PlantFinance
from hybrid_mdao.groups.base import PlantGroup
from hybrid_mdao.inputs.schema.economics import Costs, Finance
from hybrid_mdao.inputs.schema.plant import Battery


class EconomicsGroup(PlantGroup):
    """Costs and finance. The options are those blocks of a case."""

    def initialize(self) -> None:
        self.declare_block("costs", Costs)
        self.declare_block("finance", Finance)
        self.options.declare(
            "max_batteries", Battery().max_batteries, types=int, desc="Batteries allowed over the life"
        )

    def setup(self) -> None:
        costs, finance, max_batteries = (self.options[key] for key in ("costs", "finance", "max_batteries"))
        self.add("wind_costs", WindCosts(costs=costs))
        self.add("solar_costs", SolarCosts(costs=costs))
        self.add(
            "battery_costs", BatteryCosts(costs=costs, lifetime=finance.lifetime, max_batteries=max_batteries)
        )
        self.add("shared_costs", SharedCosts(costs=costs))
        self.add("finance", PlantFinance(finance=finance))
