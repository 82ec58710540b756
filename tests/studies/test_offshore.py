from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hybrid_mdao as hm

STORM = {"significant_height": 3, "modal_frequency": 0.16, "direction": 200}
SWELL = {"significant_height": 1, "modal_frequency": 0.2, "direction": 270}
GRID = {"wave.frequencies": {"start": 0.1, "stop": 0.5, "step": 0.04}}


def wave_metrics(**overrides):
    return hm.evaluate(hm.load_case("wave-array", GRID | overrides), save=False).metrics


def test_sea_states_add_by_their_probability():
    Path("seas.csv").write_text("Hs (m);Tp (s);Direction;Probability (%)\n3;6,25;200;25\n1;5;270;75\n")
    table = wave_metrics(**{"site.sea_state": None, "site.sea_table": Path("seas.csv").absolute()})
    storm, swell = (wave_metrics(**{"site.sea_state": state})["power"] for state in (STORM, SWELL))
    assert table["power"] == pytest.approx(0.25 * storm + 0.75 * swell)


def test_one_device_has_no_interaction():
    metrics = wave_metrics(design={"n_devices": 1})
    assert (metrics["interaction_factor"], metrics["cost"], metrics["min_spacing"]) == (
        pytest.approx(1),
        3e7,
        None,
    )


@pytest.mark.parametrize(
    ("example", "driver"), [("wave-array", "slsqp"), ("floating-wind", "pattern_search")]
)
def test_a_run_improves_and_its_design_scores_the_same(example, driver):
    case = hm.load_case(example, {"optimize": {"driver": driver, "max_evaluations": 30}})
    result = hm.run(case, "out")
    assert result.metrics["cost_per_power"] < result.tables["convergence"]["best"][0]
    assert hm.evaluate(
        hm.load_case("out/case.yaml", {"design": result.design}), save=False
    ).metrics == pytest.approx(result.metrics)


def test_a_rose_of_one_bin_is_the_steady_wind():
    rose = pd.DataFrame({"direction": [180], "speed": [10], "frequency": [1.0]})
    case = hm.load_case("floating-wind", {"site.steady_wind": None, "site.wind_rose": rose})
    assert hm.evaluate(case, save=False).metrics == hm.evaluate("floating-wind", save=False).metrics


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"optimize.cell_size": 20}, "10 devices but only 9 cells"),
        ({"design.n_devices": 150}, "cannot fit"),
        ({"wave.draft": 9}, "the draft must be less"),
        ({"wave.min_spacing": 2}, "overlap"),
        ({"site.sea_state": [STORM, SWELL]}, "add up to 2"),
    ],
)
def test_bad_input_names_the_cause(overrides, message):
    with pytest.raises(hm.InputError, match=message):
        hm.run(hm.load_case("wave-array", overrides), save=False)


def test_overlapping_devices_cannot_be_scored():
    with pytest.raises(hm.InputError, match=r"overlap: their centres are 1\.5 m apart"):
        wave_metrics(design={"x": [10, 11.5], "y": [10, 10]})


@pytest.mark.slow
def test_compare_tabulates_what_single_runs_give(cli):
    sets = ["--set", f"wave.frequencies={GRID['wave.frequencies']}", "--max-evaluations", "60"]
    status, printed, errors = cli(
        "compare", "wave-array", "--drivers", "annealing", "evolutionary", "--seeds", "2", *sets, "-o", "out"
    )
    assert status == 0, errors
    case = hm.load_case("wave-array", GRID | {"optimize.driver": "annealing", "optimize.max_evaluations": 60})
    alone = [hm.run(case, seed=seed, save=False).metrics["cost_per_power"] for seed in range(2)]
    row = pd.read_csv("out/comparison.csv", index_col="driver").loc["annealing"]
    assert list(row[["best", "mean", "spread"]]) == pytest.approx(
        [min(alone), np.mean(alone), np.std(alone, ddof=1)]
    )
    assert 50 < row["peak_megabytes"] < 5000
    assert "evolutionary" in printed
    assert Path("out/convergence.png").exists()


@pytest.mark.usefixtures("blank_pictures")
def test_a_refused_run_leaves_the_one_it_would_replace():
    case = hm.load_case("wave-array", GRID | {"optimize.max_evaluations": 3})
    hm.run(case, "out")
    before = {file.name: file.read_bytes() for file in Path("out").iterdir()}
    with pytest.raises(hm.InputError, match="cells"):
        hm.run(hm.load_case(case, {"optimize.cell_size": 30}), "out", overwrite=True)
    assert {file.name: file.read_bytes() for file in Path("out").iterdir()} == before
    assert hm.run(case, "out", seed=1, overwrite=True).run["seed"] == hm.load_result("out").run["seed"] == 1
    assert {file.name for file in Path("out").iterdir()} == set(before)
