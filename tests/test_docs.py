"""The manual says what the code does."""

import json
import re
import runpy

import pytest

import hybrid_mdao as hm
from hybrid_mdao.examples import example_names, example_path, write_example
from hybrid_mdao.readers.yaml_text import parse_yaml
from tests.support import MANUAL, ROOT, page_name


@pytest.mark.parametrize(
    "name",
    [
        "case-keys.md",
        "case.schema.json",
        "glossary.md",
        pytest.param("components.md", marks=pytest.mark.slow),
    ],
)
def test_generated_pages_are_current(name):
    made = runpy.run_path(str(ROOT / "docs/generate.py"))["PAGES"][name]()
    assert made == (ROOT / "docs" / name).read_text(encoding="utf-8"), "run: python docs/generate.py"


@pytest.fixture(scope="module")
def validator():
    jsonschema = pytest.importorskip("jsonschema", reason="needs the dev extra")
    schema = json.loads((ROOT / "docs/case.schema.json").read_text(encoding="utf-8"))
    kind = jsonschema.validators.validator_for(schema)
    kind.check_schema(schema)
    return kind(schema)


@pytest.mark.parametrize("name", example_names())
def test_each_example_fits_the_json_schema_and_can_be_written_out(name, validator, tmp_path):
    case = parse_yaml(example_path(name).read_text(encoding="utf-8"), name)
    validator.validate(case)
    assert not validator.is_valid({**case, "site": {**case.get("site", {}), "lattitude": 3}})
    assert all(
        tmp_path in file.parents
        for file in hm.load_case(write_example(name, tmp_path)).input_files().values()
    )


@pytest.mark.parametrize("page", MANUAL, ids=page_name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", file.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]


def test_the_python_page_names_all_that_is_public():
    text = "".join(
        (ROOT / "docs" / page).read_text(encoding="utf-8")
        for page in ("python.md", "drivers.md", "components.md")
    )
    assert not {*hm.__all__, *hm.parts.__all__} - set(re.findall(r"`(?:hm\.)?(\w+)", text))
