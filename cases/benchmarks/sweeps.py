"""Time a sweep of searches on one and two workers, and find how many workers the main process could feed."""

import argparse
import logging
import tempfile
import time
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
from distributed import LocalCluster

import hybrid_mdao as hm
from hybrid_mdao.studies import sweep_points

hm.configure_jax()
SEARCH = {"optimize.max_evaluations": 30, "optimize.driver": {"name": "gradient_sizing", "starts": 1}}


def sites_file(folder: Path, count: int) -> Path:
    """The example's weather at several altitudes and latitudes."""
    sites = {"name": [f"site {n}" for n in range(count)], "altitude": np.linspace(0, 900, count)}
    pd.DataFrame(sites | {"latitude": np.linspace(8, 10, count)}).to_csv(folder / "sites.csv", index=False)
    return folder / "sites.csv"


def sweep_seconds(n_sites: int, **where: object) -> tuple[float, float]:
    """Wall time, and the CPU time of this thread."""
    with tempfile.TemporaryDirectory() as folder:
        sites, started, cpu = sites_file(Path(folder), n_sites), time.perf_counter(), time.thread_time()
        table = hm.sweep(hm.load_case("sizing", SEARCH), output=Path(folder, "out"), sites=sites, **where)
    assert len(table) == n_sites and not (table["status"] == "failed").any()
    return time.perf_counter() - started, time.thread_time() - cpu


def feeding(n_workers: int, sleep: float, rounds: int) -> None:
    """The workers are threads of a Dask cluster on this machine, and sleep in place of searching."""

    def sleeping(*_: object) -> dict[str, object]:
        time.sleep(sleep)
        return {"status": "converged"}

    settings = {
        "processes": False,
        "host": "127.0.0.1",
        "dashboard_address": None,
        "silence_logs": logging.ERROR,
    }
    with (
        LocalCluster(
            n_workers=4, threads_per_worker=n_workers // 4, protocol="tcp://", **settings
        ) as cluster,
        hm.dask_cluster(cluster.scheduler_address) as (executor, count),
        mock.patch.object(sweep_points, "_search", sleeping),
    ):
        wall, cpu = sweep_seconds(rounds * count, workers=count, executor=executor)
    per_point = cpu / (rounds * count)
    print(
        f"{rounds * count} points of {sleep:g} s on {count} Dask workers: {wall:.1f} s, where "
        f"{rounds * sleep:g} s is ideal. "
        f"The main process spends {1e3 * per_point:.1f} ms on a point, so it could feed "
        f"{sleep / per_point:,.0f} such workers"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only a few sleeping workers")
    logging.getLogger("hybrid_mdao").setLevel(logging.ERROR)
    if parser.parse_args().quick:
        feeding(8, 0.2, 2)
    else:
        feeding(256, 10.0, 2)
        sweep_seconds(1)
        (two, _), (one, _) = (sweep_seconds(20, workers=workers) for workers in (2, 1))
        print(f"20 sites: {one:.0f} s on one worker and {two:.0f} s on two, {one / two:.2f} times faster")
