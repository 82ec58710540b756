import shutil
from pathlib import Path

import pytest

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.readers.case_file import dump_case, load_case
from hybrid_mdao.readers.hydesign import convert_hydesign
from hybrid_mdao.readers.weather_files import load_weather
from hybrid_mdao.readers.yaml_text import parse_yaml
from tests.readers.made_weather import PLACE, save

ALIASES = "a0: &a0 [1, 1]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 25))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_case_as_windows_saves_it(year, encoding):
    Path("data").mkdir()
    save(year[:2], "data/weather.csv")
    lines = ["study: sizing", "name: Århus", "market: {grid_limit: 1e2}", "site:", "  weather:"]
    lines += ["  - file: data\\weather.csv", "    time_zone: +05:30"]
    Path("case.yaml").write_bytes("\r\n".join(lines).encode(encoding))
    case = load_case("case.yaml")
    assert (case.name, case.market.grid_limit, case.site.weather[0].time_zone) == ("Århus", 100, "+05:30")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\nb: 2\na: 3", "line 3.*Keep one"),
        ("a: !!python/object/apply:print [1]", "constructor"),
        ("a:\n\tb: 1", "Indent with spaces"),
        ("a: 2021-13-45", "Put it in quotes"),
        ("[" * 1000, "levels of nesting"),
        (ALIASES, "aliases written out"),
        ("a: &a [*a]", "aliases written out"),
    ],
    ids=range(7),
)
def test_yaml_refusals(text, message):
    with pytest.raises(InputError, match=message):
        parse_yaml(text, "case")


def test_a_case_with_a_dataframe_runs_again_without_the_cache(year):
    case = load_case({"study": "sizing", "site": {**PLACE, "weather": year}, "market": {"grid_limit": 1}})
    Path("run").mkdir()
    Path("run/case.yaml").write_text(dump_case(case, Path("run")))
    shutil.rmtree("cache")
    assert (load_weather(load_case("run/case.yaml").site).ghi == year["ghi"]).all()


def test_hydesign_parameters(year):
    Path("pars.yml").write_text(
        "G_MW: 150\nwpp_efficiency: 0.95\nbattery_charge_efficiency: 0.9\nsolar_PV_cost: 120_000\n"
        "pv_deg_yr: [0, 30]\npv_deg: [0, 0.1]\ntracking: single_axis\nprice_H2: 5\n"
        f"input_ts_fn: {save(year[:2])}\n"
    )
    converted = convert_hydesign("pars.yml", {"site.latitude": 50})
    case = load_case(parse_yaml(converted.text, "case"))
    assert (case.market.grid_limit, case.wind.loss, case.costs.solar_module_cost) == (150, 0.05, 120_000)
    assert (case.battery.discharge_efficiency, case.solar.ageing) == (0.9, [(0, 0), (30, 0.1)])
    assert case.solar.tracking is not None
    assert converted.unused == ["price_H2"]
    assert "Still to add: site.longitude," in converted.text


@pytest.fixture
def project(year):
    """A project with a stored run; returns the stored case as release 1.0.0 wrote it."""
    for folder in ("project/data", "project/run"):
        Path(folder).mkdir(parents=True)
    weather = save(year[:2], "project/data/weather.csv")
    case = load_case({"study": "sizing", "site": {**PLACE, "weather": weather}, "market": {"grid_limit": 1}})
    Path("project/run/case.yaml").write_text(dump_case(case, Path("project/run")))
    Path("project/run/result.json").write_text("{}")
    return dump_case(case)


def weather_of(stored):
    return load_case(stored).site.weather[0].file.relative_to(Path.cwd().resolve()).as_posix()


def test_a_copied_project_reads_its_own_files(project):
    shutil.copytree("project", "sent/copy")
    assert weather_of("sent/copy/run/case.yaml") == "sent/copy/data/weather.csv"


def test_a_run_that_is_moved_alone_finds_the_files_that_stayed(project):
    shutil.move("project/run", "kept")
    assert weather_of("kept/case.yaml") == "project/data/weather.csv"


@pytest.mark.parametrize("root", [None, "C:\\Users\\someone"])
def test_a_moved_project_of_release_1_0_0(project, root):
    Path("project/run/case.yaml").write_text(project.replace(str(Path.cwd()), root) if root else project)
    shutil.move("project", "renamed")
    assert weather_of("renamed/run/case.yaml") == "renamed/data/weather.csv"
