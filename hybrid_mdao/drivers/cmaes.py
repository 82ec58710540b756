"""The covariance matrix adaptation evolution strategy."""

import warnings
from typing import Any

import numpy as np

from hybrid_mdao.drivers.population import PopulationDriver


class CMAESDriver(PopulationDriver):
    """Covariance matrix adaptation (Hansen, 2016), by the update rule of the `cma` package."""

    def _declare_options(self) -> None:
        super()._declare_options()
        self.options.declare(
            "step_size", 0.5, types=(int, float), lower=1e-9, desc="First spread, in prior deviations"
        )

    def begin(self, rng: np.random.Generator, population: int) -> None:
        with warnings.catch_warnings(action="ignore"):
            import cma

        settings: dict[str, Any] = {"popsize": population, "verbose": -9, "seed": np.nan, "CMA_mirrors": 0}
        settings["randn"] = lambda *shape: rng.standard_normal(shape)
        # The package needs two dimensions; a spare one does no harm.
        spare = int(self.space.size == 1)
        if self.space.integer.any():
            settings["minstd"] = np.pad(self.least_spread(), (0, spare))
        self._strategy = cma.CMAEvolutionStrategy(
            np.zeros(self.space.size + spare), self.options["step_size"], settings
        )

    def sample(self) -> np.ndarray:
        self._asked = self._strategy.ask()
        return np.array(self._asked)[:, : self.space.size]

    def learn(self, samples: np.ndarray, fitness: np.ndarray) -> None:
        self._strategy.tell(self._asked, fitness.tolist())
