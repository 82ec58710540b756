"""The cross-entropy method."""

import numpy as np

from hybrid_mdao.drivers.population import PopulationDriver


class CrossEntropyDriver(PopulationDriver):
    """Refits a full Gaussian to the best part of each generation (de Boer et al., 2005)."""

    def _declare_options(self) -> None:
        super()._declare_options()
        declare = self.options.declare
        declare(
            "elite_share",
            1 / 3,
            types=float,
            lower=0.01,
            upper=1,
            desc="Share of a generation that is fitted",
        )
        declare(
            "smoothing", 0.3, types=(int, float), lower=0, upper=0.99, desc="Weight of the old covariance"
        )

    def begin(self, rng: np.random.Generator, population: int) -> None:
        super().begin(rng, population)
        self._mean, self._covariance = np.zeros(self.space.size), np.eye(self.space.size)

    def sample(self) -> np.ndarray:
        covariance = self._covariance + np.diag(self.least_spread() ** 2)
        return self._rng.multivariate_normal(self._mean, covariance, self._population, method="eigh")

    def learn(self, samples: np.ndarray, fitness: np.ndarray) -> None:
        count = max(round(self.options["elite_share"] * len(samples)), 2)
        elite, old = samples[np.argsort(fitness, kind="stable")[:count]], self.options["smoothing"]
        # About the old mean, so that the spread does not collapse while the mean is still on its way.
        steps = elite - self._mean
        self._mean, self._covariance = (
            elite.mean(axis=0),
            old * self._covariance + (1 - old) * steps.T @ steps / count,
        )
