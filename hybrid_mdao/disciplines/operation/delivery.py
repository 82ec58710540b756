"""What generators deliver through a grid connection, with no storage and no prices."""

import jax
import jax.numpy as jnp
from jax import Array

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.generators import SOLAR, WIND
from hybrid_mdao.disciplines.operation.bids import Bid, BidList
from hybrid_mdao.disciplines.operation.clearing import Supply, clear


@jax.jit
def delivery(generation: Arrays, grid_limit: Array, layout_penalty: Array, step: float) -> Arrays:
    bids = Bid(0.0, supplies=True, generators=tuple(generation)), Bid(1.0, exports=True)
    cleared = clear(BidList(bids, None, step, 1.0), Supply(generation, {}, grid_limit), jnp.zeros(()))
    sold = cleared.flows[1]
    energy, most = sold.sum() * step, grid_limit * step * len(sold)
    return {
        "sold_power": sold,
        "aep": energy,
        "curtailment": (cleared.limits[0] - sold).sum() * step,
        "grid_utilization": energy / most,
        "penalized_aep": energy - layout_penalty,
        "penalized_utilization": (energy - layout_penalty) / most,
    }


class Delivery(JaxComponent):
    """Energy and utilization, as they are and less `layout_penalty`. Power over the limit is curtailed."""

    def initialize(self) -> None:
        self.options.declare("size", types=int, desc="Steps of the weather")
        self.options.declare("step", 1.0, lower=0, desc="Hours of one year that each step stands for")

    def setup(self) -> None:
        self.wrap(
            delivery,
            shapes={"generation": self.options["size"]},
            values={"layout_penalty": 0.0},
            bundles={"generation": {generator.name: generator.power for generator in (WIND, SOLAR)}},
            step=self.options["step"],
        )
