"""Particle swarm over device positions (after Sharp et al.)."""

import numpy as np

from hybrid_mdao.drivers.devices import DeviceDriver

_NUMBER = {"types": (int, float), "lower": 0}


class ParticleSwarmDriver(DeviceDriver):
    """Each layout is drawn towards its own best and the swarm's. The paper prints the opposite signs.

    The defaults are the paper's. A particle's own best is judged with a penalty; the swarm's is feasible.
    """

    def _declare_options(self) -> None:
        super()._declare_options()
        declare = self.options.declare
        declare("population", 100, types=int, lower=2, upper=20_000, desc="Layouts in the swarm")
        declare("patience", 100, types=int, lower=1, desc="Iterations with no new best that end the search")
        declare("max_iterations", 1000, types=int, lower=1, desc="Most iterations")
        declare("inertia", 1.0, desc="Share of its velocity that a particle keeps", **_NUMBER)
        declare("own_pull", 0.001, desc="Towards the particle's own best", **_NUMBER)
        declare("swarm_pull", 0.001, desc="Towards the swarm's best", **_NUMBER)
        declare("start_speed", 0.001, desc="Highest first step, as a share of the site's extent", **_NUMBER)
        declare(
            "penalty", 100.0, desc="Relative loss for each unit of scaled constraint violation", **_NUMBER
        )

    def place(self, rng: np.random.Generator) -> None:
        options = self.options
        first = self.first_layout(rng)
        layouts = np.array([first, *(self.random_layout(rng) for _ in range(options["population"] - 1))])
        velocity = rng.uniform(0, options["start_speed"] * self.extent, layouts.shape)
        own, own_cost = layouts.copy(), np.full(len(layouts), np.inf)
        leader, best, stalled = layouts[0], None, 0
        for _ in range(options["max_iterations"]):
            scores = self.score(list(layouts))
            cost = np.array(
                [s.objective + abs(s.objective) * options["penalty"] * s.total_violation for s in scores]
            )
            better = cost < own_cost
            own[better], own_cost[better], stalled = layouts[better], cost[better], stalled + 1
            if best is None or min(scores) < best:
                leader, best, stalled = layouts[scores.index(min(scores))], min(scores), 0
            if stalled >= options["patience"]:
                return
            to_own, to_swarm = rng.random((2, len(layouts), 1, 1))
            velocity *= options["inertia"]
            velocity += options["own_pull"] * to_own * (own - layouts)
            velocity += options["swarm_pull"] * to_swarm * (leader - layouts)
            layouts = (layouts + velocity).clip(self.bounds[:, :1], self.bounds[:, 1:])
        self.stop_on_budget()
