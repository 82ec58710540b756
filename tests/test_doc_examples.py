"""The manual's examples work as printed."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import hybrid_mdao as hm
from hybrid_mdao.readers.yaml_text import parse_yaml
from tests.support import MANUAL, page_name

pytestmark = pytest.mark.usefixtures("blank_pictures")
# Added to a command, so that its search ends soon.
SHORT = ["--set", "optimize.max_evaluations=4", "--workers", "1"]
CUT_SHORT = {"run": SHORT, "sweep": SHORT, "compare": ["--seeds", "1", "--max-evaluations", "4"]}


def each_page(pattern):
    found = {page_name(page): re.findall(pattern, page.read_text(encoding="utf-8")) for page in MANUAL}
    return pytest.mark.parametrize("examples", [pytest.param(v, id=k) for k, v in found.items() if v])


@pytest.mark.slow
@each_page(r"(?s)```python\n(.*?)```")
def test_python(examples, capsys):
    names = {"__name__": "__main__"}
    for code in examples:
        exec(code, names)
    printed = capsys.readouterr().out
    assert not re.search(r"\b(nan|None)\b", printed)
    assert names["prob"].driver.best.value if "prob" in names else names["result"].metrics["npv"]


@pytest.mark.slow
@each_page(r"(?m)^    hybrid-mdao (\w+ [a-z].*)")
def test_commands(examples, cli):
    shutil.copy(weather := hm.load_case("sizing").site.weather[0].file, "weather.csv")
    shutil.copy(weather, "kutch.csv")
    Path("sites.csv").write_text("name,latitude,longitude,altitude,weather\nSouth,8.3,77.5,30,kutch.csv\n")
    Path("hpp_pars.yml").write_text("G_MW: 300\nwind_WACC: 0.05\n")
    for line in examples:
        words = shlex.split(line, comments=True)
        if "land-mix" not in words and "--evaluate" not in words:
            words += CUT_SHORT.get(words[0], [])
        status, printed, errors = cli(*words)
        assert status == 0, f"{line}\n{errors}"
        assert printed


@each_page(r"(?s)```yaml\n(.*?)```")
def test_cases(examples):
    """The keys and values are checked. The files that they name are the reader's own, and are not read."""
    whole = hm.load_case("codesign", {"design": {"n_turbines": 12}}).as_given()
    earlier = {}
    for text in "---\n".join(examples).split("---\n"):
        for name in re.findall(r"\w+\.(?:csv|srw|xlsx|kml|geojson|zip|wtg|wrg)", text):
            Path(name).touch()
        keys = parse_yaml(text, "the example")
        if "study" in keys:
            assert hm.load_case(keys).study == keys["study"]
        else:
            part = {f"{block}.{key}": value for block in keys for key, value in keys[block].items()}
            assert hm.load_case(whole, earlier | part) != hm.load_case(whole, earlier)
            earlier |= {
                key: value for key, value in part.items() if key in ("wind.turbines", "design.turbine")
            }
