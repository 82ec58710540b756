"""One stored result for each kind of report. They are small, because only their form matters."""

import pandas as pd
import pytest

import hybrid_mdao as hm


@pytest.fixture(scope="session")
def stored(tmp_path_factory):
    """Gives the named run as `load_result` reads it, and makes it on first use."""
    folder = tmp_path_factory.mktemp("stored")
    runs = {
        "codesign": (
            hm.evaluate,
            {"name": "Sizes & <layout> " + "unbroken" * 12, "battery.ageing": "hydesign"},
        ),
        "hybrid-layout": (hm.run, {"optimize.max_evaluations": 100, "wind.wake.model": "iea37"}),
        "wind-layout": (hm.evaluate, {"wind.wake.model": "iea37"}),
        "land-mix": (hm.run, {"availability.slicing": "month"}),
        "floating-wind": (hm.evaluate, {"design": {"x": [100, 150], "y": [100, 100]}}),
        "wave-array": (hm.evaluate, {}),
    }

    def result(name):
        if not (folder / name).exists():
            command, settings = runs[name]
            command(hm.load_case(name, settings), folder / name)
        return hm.load_result(folder / name)

    return result


@pytest.fixture
def made_up():
    """With the tables that would take long to compute."""
    tables = {
        "years": pd.DataFrame({"weather_year": [2012, 2013, 2014], "aep": [9e4, 8e4, 7e4]}),
        "turbines": pd.DataFrame(
            {"turbine": ["a", "b"], "n_turbines": 9, "feasible": True, "aep": [9e4, 8e4]}
        ),
        "wake_models": pd.DataFrame({"wake_model": ["jensen", "zong"], "wake_loss": [0.08, 0.05]}),
        "starts": pd.DataFrame({"objective": [9e4, 8e4], "feasible": True}),
    }
    metrics = {"aep_p50": 8e4, "aep_p90": 7.2e4}
    return hm.Result(
        "sizing", "converged", "", {}, metrics, {"aep": "MWh", "npv": "EUR"}, {}, "aep", tables=tables
    )
