import io

import pandas as pd

import hybrid_mdao as hm


def test_table_3_under_the_papers_real_settings(shared, script):
    printed = script("hydesign_table3.py", "--parts", "evaluate", "--data", shared / "data/sizing/year_1990")
    table = pd.read_csv(io.StringIO(printed), sep=r"\s+", skiprows=2)
    assert len(table) == 6
    assert (table["npv_over_capex"] - table["npv_over_capex_paper"]).abs().max() <= 0.04
    assert (table["aep"] / table["aep_paper"] - 1).abs().max() <= 0.02


def test_sizing_case_runs_and_beats_its_own_design(shared):
    case = hm.load_case(shared / "cases/sizing.yaml", {"optimize.max_evaluations": 70})
    found = hm.run(case, save=False)
    assert found.metrics["npv_over_capex"] > hm.evaluate(case, save=False).metrics["npv_over_capex"]
    assert isinstance(found.design["n_turbines"], int)
