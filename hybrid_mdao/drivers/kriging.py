"""Choosing promising points with a KPLSK Kriging model and expected improvement.

SMT and scikit-learn take a second to import, so each is imported where a search first needs it.
"""

import warnings
from typing import Any

import numpy as np
from scipy.special import ndtr

from hybrid_mdao.drivers.space import Space

_PLS_COMPONENTS = 4
_TOP_SHARE = 0.01


def latin_hypercube(count: int, size: int, seed: int, criterion: str = "maximin") -> np.ndarray:
    from smt.sampling_methods import LHS

    return LHS(xlimits=np.tile([0.0, 1.0], (size, 1)), criterion=criterion, seed=seed)(count)


def expected_improvement(mean: np.ndarray, deviation: np.ndarray, best: float) -> np.ndarray:
    """Mean amount by which a normal variable falls below `best` (Jones et al., 1998)."""
    deviation = np.maximum(deviation, 1e-12)
    z = (best - mean) / deviation
    return (best - mean) * ndtr(z) + deviation * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)


def predict(
    points: np.ndarray, values: np.ndarray, at: np.ndarray, seed: int
) -> tuple[np.ndarray, np.ndarray]:
    """Mean and standard deviation at `at` of a Kriging model through the points."""
    from smt.surrogate_models import KPLSK

    varying = np.ptp(points, axis=0) > 0
    size = int(varying.sum())
    no_model = np.full(len(at), values.mean()), np.full(len(at), values.std())
    if np.ptp(values) == 0 or len(values) < 3:
        return no_model
    model = KPLSK(
        n_comp=min(_PLS_COMPONENTS, size, len(values) - 2),
        poly="linear" if len(values) > 2 * size + 2 else "constant",
        # SMT's defaults take ten times as long, and the fit is what a cheap model waits for.
        n_start=1,
        hyper_opt="Cobyla",
        nugget=1e-8,
        seed=seed,
        print_global=False,
    )
    model.set_training_values(points[:, varying], values)
    try:
        with warnings.catch_warnings(action="ignore"):
            model.train()
            mean, variance = model.predict_values(at[:, varying]), model.predict_variances(at[:, varying])
    except Exception:  # SMT raises a bare Exception for an ill-conditioned trend; the search goes on blind.
        return no_model
    return np.nan_to_num(mean.ravel(), nan=values.mean()), np.sqrt(np.nan_to_num(variance.ravel()).clip(0))


def propose(_: object, request: dict[str, Any]) -> np.ndarray:
    """The best point of each k-means cluster among the most promising candidates in a box of the unit cube.

    Promise is expected improvement times the chance of meeting each constraint; until a feasible point
    is known it is that chance alone.
    """
    from sklearn.cluster import KMeans

    space, seed, points = Space({}, *request["space"]), request["seed"], request["points"]
    lower, upper = request["box"]
    # Drawn a little beyond the box and clipped, because optima often lie on a bound.
    spread = 1.1 * latin_hypercube(request["candidates"], space.size, seed, "c") - 0.05
    candidates = np.unique(space.to_unit(space.from_unit(lower + spread * (upper - lower))), axis=0)
    promise = np.ones(len(candidates))
    if request["best"] is not None:
        promise *= expected_improvement(
            *predict(points, request["objectives"], candidates, seed), request["best"]
        )
    for values in request["constraints"].T:
        mean, deviation = predict(points, values, candidates, seed)
        promise *= ndtr(-mean / np.maximum(deviation, 1e-12))
    shuffled = np.random.default_rng(seed).permutation(len(candidates))
    count = min(request["clusters"], len(candidates))
    order = shuffled[np.argsort(-promise[shuffled], kind="stable")]
    top = candidates[order[: max(count, int(_TOP_SHARE * len(candidates)))]]
    cluster = KMeans(count, n_init=1, random_state=seed).fit_predict(top)
    return top[np.unique(cluster, return_index=True)[1]]
