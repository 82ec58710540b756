"""Interrupts, kills and clusters, with real processes."""

import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import pandas as pd
import psutil
import pytest

import hybrid_mdao as hm
from tests.support import environment

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("blank_pictures")]
SEARCHES = {
    "ego": ("sizing", {"optimize.driver": {"name": "ego", "initial_points": 20, "candidates": 200}}, 60),
    "cmaes": ("sizing", {"optimize.driver": {"name": "cmaes", "population": 12}}, 60),
    "starts": (
        "wind-layout",
        {
            "optimize.driver": {"name": "slsqp", "starts": 40, "max_iterations": 15},
            "optimize.time_limit": None,
        },
        400,
    ),
}


def case_of(search, **more):
    example, settings, budget = SEARCHES[search]
    return hm.load_case(example, {**settings, "optimize.max_evaluations": budget, **more})


@cache
def unbroken(search):
    return hm.run(case_of(search), save=False)


def assert_same_as_unbroken(result, search):
    expected = unbroken(search)
    assert (result.design, result.metrics) == (expected.design, expected.metrics)
    assert result.run["evaluations"] == expected.run["evaluations"]


@contextmanager
def started(search, *flags, launcher=(), **popen):
    """`hybrid-mdao run` into the folder `out`, in a process group of its own."""
    example, settings, budget = SEARCHES[search]
    sets = [
        f"--set={key}={json.dumps(value)}"
        for key, value in {**settings, "optimize.max_evaluations": budget}.items()
    ]
    command = [*launcher, sys.executable, "-m", "hybrid_mdao", "run", example, "-o", "out", *sets, *flags]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=environment(), start_new_session=True, **pipes, **popen) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def journal():
    file = Path("out/checkpoint.jsonl")
    return [line.split(b",")[0] for line in file.read_bytes().split(b"\n")[:-1]] if file.exists() else []


def wait_for_results(process, count):
    while len(journal()) < count:
        assert process.poll() is None, process.communicate()
        time.sleep(0.01)


def assert_all_end(processes):
    def alive(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() != psutil.STATUS_ZOMBIE

    deadline = time.monotonic() + 60
    while any(map(alive, processes)):
        assert time.monotonic() < deadline
        time.sleep(0.1)


@pytest.mark.parametrize("search", SEARCHES)
def test_killed_on_two_workers_and_resumed_on_one(search):
    with started(search, "--workers", "2") as process:
        wait_for_results(process, 30 if search in ("ego", "cmaes") else 3)
        workers = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(signal.SIGSTOP)
        with pytest.raises(hm.InputError, match="Another run is writing"):
            hm.run(case_of(search), "out", resume=True)
        process.kill()
        assert len(workers) >= 2
        assert_all_end(workers)
    assert not Path("out/result.json").exists()
    before = journal()
    result = hm.run(case_of(search), "out", resume=True)
    assert_same_as_unbroken(result, search)
    assert not set(before) & set(journal()[len(before) :])
    history = hm.load_history("out")
    assert len(history) == result.run["evaluations"]
    assert history.query("note != 'step'")[result.objective].max() == pytest.approx(
        result.metrics[result.objective]
    )


@pytest.mark.parametrize(("number", "workers"), [(signal.SIGINT, "2"), (signal.SIGTERM, "1")])
def test_a_signal_writes_the_best_so_far(number, workers):
    with started("cmaes", "--workers", workers) as process:
        wait_for_results(process, 5)
        os.killpg(process.pid, number)
        _, errors = process.communicate()
    assert process.returncode == 130
    assert "Traceback" not in errors
    stored = hm.load_result("out")
    assert stored.status == "interrupted"
    assert stored.metrics["npv_over_capex"] == hm.load_history("out")["npv_over_capex"].max()
    assert_same_as_unbroken(hm.run(case_of("cmaes"), "out", resume=True), "cmaes")
    assert len(hm.load_history("out")) == 60


def test_a_full_disk_loses_nothing():
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000))

    unbroken("cmaes")
    # Not the bundled file, whose copy would fill the disk before the search began.
    weather = shutil.copy(case_of("cmaes").site.weather[0].file, "weather.csv.gz")
    flags = "--workers", "1", f"--set=site.weather.0.file={weather}"
    with started("cmaes", *flags, preexec_fn=small_disk) as process:
        _, errors = process.communicate()
    assert process.returncode == 1
    assert "--resume" in errors
    assert "Traceback" not in errors
    assert journal()
    assert_same_as_unbroken(hm.run(case_of("cmaes"), "out", resume=True), "cmaes")


def test_resume_takes_a_larger_budget_but_no_other_change():
    weather = Path("weather.csv.gz").absolute()
    shutil.copy(case_of("cmaes").site.weather[0].file, weather)
    own = {"site.weather.0.file": weather}
    hm.run(case_of("cmaes", **own, **{"optimize.max_evaluations": 17}), "out")
    with pytest.raises(hm.InputError, match=r"costs\.land_cost was 300000"):
        hm.run(case_of("cmaes", **own, **{"costs.land_cost": 1}), "out", resume=True)
    assert_same_as_unbroken(hm.run(case_of("cmaes", **own), "out", resume=True), "cmaes")
    pd.read_csv(weather).assign(Price=40).to_csv(weather, index=False)
    with pytest.raises(hm.InputError, match=r"site\.weather\.0\.file was"):
        hm.run(case_of("cmaes", **own), "out", resume=True)


def test_dask_gives_the_same_design_though_a_worker_is_killed():
    distributed = pytest.importorskip("distributed", reason="needs the dask extra")
    settings = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50, "memory_limit": 0}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster:
        with started("ego", "--scheduler", cluster.scheduler_address) as process:
            wait_for_results(process, 10)
            os.kill(cluster.workers[0].pid, signal.SIGKILL)
            _, errors = process.communicate()
        assert process.returncode == 0, errors
    assert_same_as_unbroken(hm.load_result("out"), "ego")
    assert hm.load_history("out")["success"].sum() == 60


def test_mpi_gives_the_same_design():
    mpiexec = shutil.which("mpiexec", path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    if mpiexec is None:
        pytest.skip("needs the mpi extra and an mpiexec")
    with started("ego", launcher=[mpiexec, "-n", "3"]) as process:
        printed, errors = process.communicate()
    assert process.returncode == 0, errors
    assert printed.count("Report:") == 1
    assert_same_as_unbroken(hm.load_result("out"), "ego")


def test_damaged_compiled_code_is_rebuilt(tmp_path):
    Path("kernels.py").write_text(
        "import jax, hybrid_mdao\nhybrid_mdao.configure_jax()\n"
        "from hybrid_mdao.common.compiled import compiled\n"
        "@compiled()\ndef double(x):\n    return 2 * x\n"
        "print(double(2), jax.jit(lambda x: x + 1)(2))\n"
    )
    caches = {"HYBRID_MDAO_CACHE": str(tmp_path / "cache"), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def run():
        return subprocess.check_output([sys.executable, "kernels.py"], env=environment() | caches, text=True)

    assert run() == "4 3\n"
    files = [file for file in Path("cache").rglob("*") if file.name.endswith((".nbi", ".nbc", "-cache"))]
    assert len(files) >= 3
    for file in files:
        file.write_bytes(b"damaged")
    assert run() == "4 3\n"
    assert all(file.read_bytes() != b"damaged" for file in files)
