"""Simulated annealing of devices on cells (after Sharp et al.)."""

import numpy as np

from hybrid_mdao.drivers.cells import CellDriver

_SAMPLED_MOVES = 30


class AnnealingDriver(CellDriver):
    """Moves one device to a neighbouring cell at a time, with Metropolis acceptance and geometric cooling."""

    uses_workers = False

    def _declare_options(self) -> None:
        super()._declare_options()
        declare = self.options.declare
        declare(
            "moves",
            None,
            types=int,
            lower=1,
            upper=10_000_000,
            allow_none=True,
            desc="By default twice the budget, or 1,000 a device",
        )
        declare("cooling", 0.01, types=float, lower=1e-12, upper=1, desc="Last temperature over the first")

    def place(self, rng: np.random.Generator) -> None:
        options, cells = self.options, self.first_cells(rng)
        # As it cools, most moves lead to layouts that are already scored and so cost nothing.
        moves = options["moves"] or self.remember(
            "moves", 2 * (options["max_evaluations"] or 500 * self.count)
        )
        current, *sampled = self.score_cells(
            [cells, *(self._neighbour(cells, rng) for _ in range(_SAMPLED_MOVES))]
        )
        changes = np.abs([score.objective - current.objective for score in sampled])
        changes = changes[np.isfinite(changes) & (changes > 0)]
        first = float(np.median(changes)) if len(changes) else 0.0
        for move in range(moves):
            self.share_done, trial = move / moves, self._neighbour(cells, rng)
            (score,), temperature = self.score_cells([trial]), first * options["cooling"] ** (move / moves)
            allowed = current.objective - temperature * np.log(1 - rng.random())
            if score < current or (score.violation <= current.violation and score.objective <= allowed):
                cells, current = trial, score

    def _neighbour(self, cells: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        device = int(rng.integers(self.count))
        around = self.tree.query_ball_point(
            self.centres[:, cells[device]], 1.5 * self.cell_size, return_sorted=True
        )
        return self.moved(cells, device, rng, among=np.array(around))
