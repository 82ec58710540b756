"""How a hybrid layout's search went, and the other good layouts that it found."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from hybrid_mdao.common import om
from hybrid_mdao.disciplines.layout.hybrid import HybridLayout, Plan
from hybrid_mdao.drivers.protocols import coarsely
from hybrid_mdao.studies.base import scalars

LOSSES = ("wake_loss", "gcr_loss", "flicker_loss")
SCORES = ("aep", "wind_aep", "solar_aep", "grid_utilization", *LOSSES)
_MOST_ALTERNATIVES = 5


def search_tables(problem: om.Problem, layout: HybridLayout, spacing: float) -> dict[str, pd.DataFrame]:
    driver = problem.driver

    def scores_at(point: np.ndarray) -> dict[str, float]:
        driver.evaluator.evaluate(point)
        return scalars(problem, SCORES) | layout.values

    with coarsely(driver.evaluator):
        progress = [
            {"evaluations": count, "feasible": driver.is_feasible(best), **scores_at(best.point)}
            for count, best in driver.trail
        ]
    rows: list[dict[str, Any]] = []
    plans: list[Plan] = []
    for found in driver.alternatives:
        if len(plans) < _MOST_ALTERNATIVES:
            scores = scores_at(found.point)
            if not any(_alike(layout.plan, kept, spacing) for kept in plans):
                rows.append({"alternative": len(plans) + 1, **scores})
                plans.append(layout.plan)
    driver.evaluator.evaluate(driver.best.point)
    tables = {"progress": pd.DataFrame(progress)}
    if plans:
        places = [
            pd.DataFrame({"alternative": number, "x": plan.points[0], "y": plan.points[1]})
            for number, plan in enumerate(plans, start=1)
        ]
        sides = [plan.block.bounds if plan.block else np.full(4, np.nan) for plan in plans]
        blocks = pd.DataFrame(sides, columns=["solar_west", "solar_south", "solar_east", "solar_north"])
        tables["alternatives"] = pd.DataFrame(rows).join(blocks)
        tables["alternative_layouts"] = pd.concat(places, ignore_index=True)
    return tables


def _alike(one: Plan, other: Plan, spacing: float) -> bool:
    """Parameters that have lost their effect can be far apart and still give one layout."""
    moved = KDTree(one.points.T).query(other.points.T)[0].mean()
    if one.block and other.block:
        moved = max(moved, np.hypot(*(one.block.strips(8) - other.block.strips(8))[:2].mean(axis=1)) / 2)
    return moved < spacing / 2
