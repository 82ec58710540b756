"""The outcome of comparing drivers."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hybrid_mdao.common.files import atomic_path
from hybrid_mdao.glossary import GLOSSARY, MINIMIZED
from hybrid_mdao.results.plots.search import draw_bands
from hybrid_mdao.results.plots.style import stored_style
from hybrid_mdao.results.result import write_table

_MEASURES = ["best", "evaluations", "seconds", "peak_megabytes"]


@dataclass
class Comparison:
    """Attributes:
    runs: A row for each driver and seed. `best` is empty where no feasible design was found.
    convergence: Each improvement of each run.
    """

    objective: str
    runs: pd.DataFrame = field(
        default_factory=lambda: pd.DataFrame(columns=["driver", "seed", "status", *_MEASURES])
    )
    convergence: pd.DataFrame = field(default_factory=pd.DataFrame)
    folder: Path | None = None
    currency: str = "currency units"

    def add(self, runs: list[dict[str, Any]], steps: list[dict[str, Any]], order: list[str]) -> None:
        rows = sorted([*self.runs.to_dict("records"), *runs], key=lambda row: order.index(row["driver"]))
        self.runs = pd.DataFrame(rows).reindex(columns=list(dict.fromkeys([*self.runs, *runs[0]])))
        self.convergence = pd.concat([self.convergence, pd.DataFrame(steps)], ignore_index=True)

    @property
    def summary(self) -> pd.DataFrame:
        """By driver: the best, mean and standard deviation over its feasible runs, and what a run cost."""
        return self.runs.groupby("driver", sort=False, as_index=False).agg(
            feasible_runs=("best", "count"),
            best=("best", "min" if self.objective in MINIMIZED else "max"),
            mean=("best", "mean"),
            spread=("best", "std"),
            evaluations=("evaluations", "mean"),
            seconds=("seconds", "mean"),
            peak_megabytes=("peak_megabytes", "max"),
        )

    def plot(self, ax: Axes | None = None) -> Axes:
        """Each driver's median best so far, in a band from its worst run to its best."""
        curves = {
            name: [run for _, run in self.convergence[self.convergence["driver"] == name].groupby("seed")]
            for name in self.runs["driver"][self.runs["best"].notna()].unique()
        }
        unit = GLOSSARY[self.objective].unit_in(self.currency)
        return draw_bands(curves, self.objective, unit, np.nanmax([*self.runs["evaluations"], 1]), ax)

    def save(self, folder: Path) -> None:
        for name, table in {
            "comparison": self.summary,
            "runs": self.runs,
            "convergence": self.convergence,
        }.items():
            write_table(table, folder / f"{name}.csv")
        with stored_style(), atomic_path(folder / "convergence.png") as file:
            figure = Figure(figsize=(7, 4.4), layout="constrained")
            self.plot(figure.add_subplot())
            figure.savefig(file, dpi=130)
        self.folder = folder
