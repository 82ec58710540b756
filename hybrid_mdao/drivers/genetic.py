"""Two heuristics that breed layouts on cells, keeping the number of devices (after Sharp et al.)."""

from abc import abstractmethod

import numpy as np

from hybrid_mdao.drivers.cells import CellDriver
from hybrid_mdao.drivers.devices import Score

_SHARE = {"types": (int, float), "lower": 0, "upper": 1}


class _Generations(CellDriver):
    def _declare_options(self) -> None:
        super()._declare_options()
        declare = self.options.declare
        declare("population", 100, types=int, lower=4, upper=20_000, desc="Layouts in a generation")
        declare("patience", 40, types=int, lower=1, desc="Generations with no new best that end the search")
        declare("restarts", 0, types=int, lower=0, desc="Times to start again elsewhere, once stalled")

    @abstractmethod
    def offspring(self, ranked: list[np.ndarray], rng: np.random.Generator) -> list[np.ndarray]:
        """The candidates for the next generation; the best `population` of them go on."""

    def has_settled(self, ranked: list[np.ndarray]) -> bool:
        return False

    def place(self, rng: np.random.Generator) -> None:
        self._evolve(self.first_cells(rng), rng)
        for done in range(1, self.options["restarts"] + 1):
            self.share_done = done / (self.options["restarts"] + 1)
            self._evolve(self.random_cells(rng), rng)

    def _evolve(self, first: np.ndarray, rng: np.random.Generator) -> None:
        size, stalled, best = self.options["population"], 0, Score(np.inf, np.inf, np.inf)
        candidates = [first, *(self.random_cells(rng) for _ in range(size - 1))]
        while True:
            scores = self.score_cells(candidates)
            ranked = [candidates[i] for i in sorted(range(len(scores)), key=scores.__getitem__)[:size]]
            stalled, best = 0 if min(scores) < best else stalled + 1, min(best, *scores)
            if stalled >= self.options["patience"] or self.has_settled(ranked):
                return
            candidates = self.offspring(ranked, rng)


class EvolutionaryDriver(_Generations):
    """Each parent gives one child by mutation, and the best of parents and children survive."""

    def _declare_options(self) -> None:
        super()._declare_options()
        self.options.declare("moves", 1, types=int, lower=1, desc="Devices that a mutation moves")
        self.options["population"] = 30

    def offspring(self, ranked: list[np.ndarray], rng: np.random.Generator) -> list[np.ndarray]:
        children = []
        for cells in ranked:
            for device in rng.integers(self.count, size=self.options["moves"]):
                cells = self.moved(cells, device, rng)
            children.append(cells)
        return [*ranked, *children]


class GeneticDriver(_Generations):
    """Keeps an elite, brings in random layouts, and fills the rest by crossover and mutation."""

    def _declare_options(self) -> None:
        super()._declare_options()
        declare = self.options.declare
        declare(
            "elite_share",
            0.1,
            types=(int, float),
            lower=0,
            upper=0.4,
            desc="Share kept, and share drawn anew",
        )
        declare("mating_share", 0.3, desc="The top share from which parents come", **_SHARE)
        declare(
            "crossover_share", 0.5, desc="Of a child's devices, moved to the other parent's cells", **_SHARE
        )
        declare("mutation_rate", 0.5, desc="Chance that a child has one device moved at random", **_SHARE)
        declare("settled_share", 0.5, desc="The search ends when this top share is one layout", **_SHARE)
        # A population settles quickly, and now and then on a poor layout.
        self.options["restarts"] = 3

    def offspring(self, ranked: list[np.ndarray], rng: np.random.Generator) -> list[np.ndarray]:
        options, size = self.options, len(ranked)
        elite, parents = round(options["elite_share"] * size), max(round(options["mating_share"] * size), 2)
        children: list[np.ndarray] = []
        while len(children) < size - 2 * elite:
            first, second = (ranked[i] for i in rng.choice(parents, 2, replace=False))
            children += [self._child(first, second, rng), self._child(second, first, rng)]
        return [
            *ranked[:elite],
            *children[: size - 2 * elite],
            *(self.random_cells(rng) for _ in range(elite)),
        ]

    def has_settled(self, ranked: list[np.ndarray]) -> bool:
        top = ranked[: max(round(self.options["settled_share"] * len(ranked)), 2)]
        return len({np.sort(cells).tobytes() for cells in top}) == 1

    def _child(self, cells: np.ndarray, mate: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        # A device on a cell that both parents hold stays, or two like parents could have no like child.
        own = np.flatnonzero((cells[:, None] != mate).all(axis=1))
        for device in rng.permutation(own)[: round(self.options["crossover_share"] * len(own))]:
            cells = self.moved(cells, device, rng, among=mate)
        mutates = rng.random() < self.options["mutation_rate"]
        return self.moved(cells, int(rng.integers(self.count)), rng) if mutates else cells
