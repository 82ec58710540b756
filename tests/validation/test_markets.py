"""Operation and sizing beside PyPSA, within the limits that the references' README gives."""

import json

import numpy as np
import pytest

import hybrid_mdao as hm
from tests.support import solved

OPERATED = [
    *("01_battery", "01b_battery_free", "02_hybrid_import", "03_hybrid_no_import", "03b_todays_program"),
    *("04_flat_load", "05_delivery_contract", "06_ppa_on_export", "06b_ppa_on_generation", "07_electrolyser"),
]


def reference(shared, name):
    return json.loads((shared / f"reference/market/{name}.json").read_text())


def case_of(shared, name, **overrides):
    given = reference(shared, name)["inputs"]

    def column(name, **more):
        return {"file": shared / "data/market/netherlands_2023.csv.gz", "column": name, **more}

    market = {"grid_limit": given["export_limit_MW"], "price": column("price")}
    if given["import_limit_MW"]:
        market |= {"import_limit": given["import_limit_MW"], "import_fee": given["import_fee"]}
    if "ppa" in given:
        market["ppa"] = given["ppa"]
    if terms := given.get("contract"):
        market["delivery"] = {"demand": column("load", scale=terms.pop("peak_MW")), **terms}
    loads = {}
    if load := given.get("load"):
        loads["campus"] = {"demand": load["flat_MW"], "unserved_cost": load["unserved_cost"]}
    if load := given.get("flexible_load"):
        loads["electrolyser"] = {"demand": load["MW"], "value": load["value"]}
    sources = {"park": "wind", "pv": "solar"} if given["wind_MW"] else {}
    battery = ("charge_efficiency", "discharge_efficiency", "depth_of_discharge", "cycling_cost")
    case = {
        "study": "sizing",
        "generators": {name: {"profile": column(source)} for name, source in sources.items()},
        "loads": loads,
        "market": market,
        "battery": {key: given[key] for key in battery} | {"ageing": "none"},
        "design": {f"{name}_size": given[f"{source}_MW"] for name, source in sources.items()}
        | {"battery_power": given["battery_MW"], "battery_hours": given["battery_MWh"] / given["battery_MW"]},
    }
    return hm.load_case(case, overrides)


@pytest.mark.slow
@pytest.mark.parametrize("name", OPERATED)
def test_profit_and_energies_are_pypsas(shared, name):
    theirs, problem = reference(shared, name), solved(case_of(shared, name))
    exclusive = theirs["charge_and_discharge_at_once"]
    gain = theirs["profit"] - theirs.get("profit_without_battery", 0)
    allowed = (2e-3 if "milp_upper_bound" in exclusive else 1e-4) * gain
    assert exclusive["milp_profit"] - allowed <= problem["dispatch_profit"] <= exclusive["milp_profit"] + 1
    flow = problem["battery_flow"]
    ours = {key: problem[f"{key}_energy"].item() for key in ("imported", "exported", "unserved")}
    ours |= {"charged": -flow[flow < 0].sum(), "discharged": flow[flow > 0].sum()}
    ours |= {"curtailed": problem["curtailed_power"].sum(), "shortfall": problem["shortfall_energy"].item()}
    netted = {key: [value, value] for key, value in exclusive.get("milp_MWh", {}).items()}
    for key, (low, high) in (netted or theirs["MWh_range_among_optima"]).items():
        margin = max(0.01 * high, 50)
        assert key not in ours or low - margin <= ours[key] <= high + margin, key


@pytest.mark.slow
@pytest.mark.parametrize("name", ["01_battery", "02_hybrid_import"])
@pytest.mark.parametrize("forecast", ["yesterday", "true_prices"])
def test_a_daily_plan_keeps_the_share_of_an_independent_program(shared, name, forecast):
    runs = reference(shared, "11_rolling")["plants"][name]["runs"]
    theirs = next(run for run in runs if (run["forecast"], run["hours_seen"]) == (forecast, 48))
    price = "yesterday" if forecast == "yesterday" else case_of(shared, name).market.price.model_dump()
    metrics = hm.evaluate(case_of(shared, name, **{"market.forecast": {"price": price}}), save=False).metrics
    allowed = 0.01 if forecast == "yesterday" else 0.002
    assert metrics["foresight_share"] == pytest.approx(theirs["share_of_battery_profit_kept"], abs=allowed)
    assert (metrics["forecast_npv"] < metrics["npv"] - 1e6) == (forecast == "yesterday")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "name"), [("expansion", "10a_expansion_hybrid"), ("data-centre", "10b_expansion_load")]
)
def test_the_search_finds_pypsas_optimum(shared, case, name):
    theirs, result = reference(shared, name), hm.run(shared / f"cases/{case}.yaml", save=False)
    assert result.status == "converged"
    assert result.metrics["npv"] == pytest.approx(theirs["npv"], rel=1e-3)
    ours = [result.design["park_size"], result.design["pv_size"], result.design["battery_power"]]
    errors = np.divide([*ours, result.metrics["battery_energy"]], list(theirs["sizes"].values())) - 1
    assert (np.abs(errors) < [0.03, 0.1, 0.2, 0.2]).all()


@pytest.mark.slow
def test_the_addition_to_a_metered_farm(shared):
    metrics = hm.evaluate(shared / "cases/retrofit.yaml", save=False).metrics
    stated = {"existing_profit": 43_156_086, "capex": 109e6, "npv": 25_514_553, "irr": 0.09493}
    assert {name: metrics[name] for name in stated} == pytest.approx(stated, rel=1e-4)
