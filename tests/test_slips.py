"""Ordinary slips in a script get an answer that says what to do."""

import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest

import hybrid_mdao as hm
from tests.made_plants import plant


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda: hm.evaluate("sizing", {"design.solar_ac": 5}), "use load_case"),
        (lambda: hm.run(hm.build_problem("wave-array")), "not a case"),
        (lambda: hm.load_case("sizing", ["design.solar_ac=5"]), "as a dict"),
        (lambda: hm.compare("wave-array", ["genetic"], [1, 2]), "number of runs"),
        (lambda: hm.load_history(__file__), "not a recorder file"),
        (lambda: hm.parts.WindRose.from_weibull([0, 180], [50, 50], [8, 9], 2, [0, 10, 40]), "add up to 100"),
        (lambda: hm.parts.WindRose([0, 180], [8], [0.5, 0.5]), "a row for each direction"),
        *(
            (lambda name=name: hm.build_problem(hm.load_case(name, {"wind.min_spacing": 3})), "would overlap")
            for name in ("wind-layout", "hybrid-layout", "floating-wind", "codesign")
        ),
    ],
)
def test_a_slip_names_its_remedy(slip, message):
    with pytest.raises(hm.InputError, match=message):
        slip()


def test_an_empty_map_is_no_layout():
    Path("layout.geojson").write_text('{"type": "FeatureCollection", "features": []}')
    with pytest.raises(hm.InputError, match="holds no polygon, line or point"):
        hm.build_problem(hm.load_case("wave-array", {"design.layout": "layout.geojson"}))


def test_an_example_takes_a_file_from_the_current_folder():
    shutil.copy(hm.load_case("sizing").site.weather[0].file, "mine.csv.gz")
    case = hm.load_case("sizing", {"site.weather.0.file": "mine.csv.gz"})
    assert case.site.weather[0].file == Path("mine.csv.gz").resolve()


def test_a_gradient_driver_says_that_it_holds_whole_numbers():
    case = hm.load_case("sizing", {"optimize.driver": "slsqp", "optimize.max_evaluations": 1})
    assert any("start values: n_turbines" in text for text in hm.run(case, save=False).warnings)


def test_a_problem_can_have_the_driver_of_its_case():
    case = hm.load_case("wave-array", {"optimize.cell_size": 10, "optimize.max_evaluations": 50})
    problem = hm.build_problem(case, with_driver=True)
    problem.setup()
    problem.run_driver()
    assert problem["x"].tolist() == hm.run(case, save=False).design["x"]


def test_a_refused_run_leaves_no_copy_of_its_data():
    with pytest.raises(hm.InputError):
        hm.run(hm.load_case("sizing", {"optimize.driver": "genetic"}), "out")
    assert not Path("out").exists()


def test_the_cases_driver_gets_the_model_that_run_gives_it():
    problem = hm.build_problem(
        hm.load_case("wind-layout", {"optimize.parameterization": "grid"}), with_driver=True
    )
    problem.setup()
    assert "grid_pattern" in problem.model.get_design_vars()


def test_a_registered_wake_model_reaches_a_comparison():
    @dataclass(frozen=True)
    class NoWake(hm.WakeModel):
        def deficit(self, wake):
            return 0 * wake.free_speed * wake.downwind

    hm.register_wake_model("no_wake", NoWake)
    case = hm.load_case("floating-wind", {"wind.wake": "no_wake", "design.n_turbines": 3})
    assert hm.compare(case, ["genetic"], 1, max_evaluations=3, save=False).runs["status"].item() == "budget"


@pytest.mark.parametrize(
    "driver",
    [
        {"name": "cmaes", "population": 10**9},
        {"name": "ego", "candidates": 10**9},
        {"name": "slsqp", "starts": 10**12},
    ],
)
def test_a_setting_that_would_exhaust_memory_is_refused_at_once(driver):
    with pytest.raises(hm.InputError, match=r"optimize\.driver.*exceeds maximum"):
        hm.run(hm.load_case("sizing", {"optimize.driver": driver}))


def test_weather_that_cannot_fit_in_memory_is_refused(monkeypatch):
    monkeypatch.setattr("hybrid_mdao.common.memory._most_memory", lambda: 10**8)
    with pytest.raises(hm.InputError, match=r"8,760 time steps.*fewer weather years"):
        hm.evaluate("sizing")


def test_running_out_of_memory_gives_one_line(cli, monkeypatch):
    def exhausted(*_, **__):
        raise MemoryError

    monkeypatch.setattr("hybrid_mdao.studies.runner.study_for", exhausted)
    status, _, errors = cli("evaluate", "sizing")
    assert (status, errors.count("\n")) == (1, 1)
    assert "not enough memory" in errors


@pytest.mark.parametrize("example", ["wind-layout", "hybrid-layout", "floating-wind"])
def test_a_layout_study_answers_turbine_choices_with_a_sweep(example):
    remedy = r'optimize.variables.turbine.*sweep CASE --vary "design.turbine=\[new, older\]"'
    with pytest.raises(hm.InputError, match=remedy):
        hm.load_case(example, {"optimize.variables": {"turbine": {"choices": ["new", "older"]}}})


@pytest.mark.parametrize(
    ("overrides", "remedy"),
    [
        ({"costs__solar_installation_cost": 380}, "'380 EUR/kW'"),
        ({"costs__battery_power_cost": 150}, "'150 EUR/kW'"),
        ({"costs__battery_om": 3}, "'3 EUR/kWh/year'"),
        ({"generators__park__fixed_om": 30}, "'30 EUR/kW/year'"),
        ({"generators__park__variable_om": 0.26}, "'0.26 EUR/kWh'"),
        ({"market__delivery": {"demand": 40, "price": 0.08}}, "'0.08 EUR/kWh'"),
    ],
)
def test_a_price_per_kilowatt_without_its_unit_is_questioned(overrides, remedy):
    [warning] = [text for text in hm.build_problem(plant(**overrides)).notes.warnings if "is only" in text]
    assert remedy in warning
