"""Write the pages that follow from the code: the case keys, their JSON Schema, the glossary and the
components.
"""

import json
import runpy
from collections.abc import Iterator
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema
from pydantic_core import to_jsonable_python

from hybrid_mdao.drivers.base import SearchDriver
from hybrid_mdao.glossary import GLOSSARY
from hybrid_mdao.schema.cases import CASES
from hybrid_mdao.studies.driver_choice import DRIVERS, case_options, driver_class

HEADER = "<!-- Made by docs/generate.py; edit the source, then run that. -->"
NAMED_BLOCKS = ("variables", "constraints", "generators", "loads", "turbines")


def blocks_in(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [block for part in get_args(annotation) for block in blocks_in(part)]


def choices_in(annotation: Any) -> list[str]:
    parts = get_args(annotation)
    return [f"`{part}`" for part in parts if isinstance(part, str)] or [
        c for p in parts for c in choices_in(p)
    ]


def keys_of(block: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, str, str]]:
    for name, field in block.model_fields.items():
        inner, meaning = blocks_in(field.annotation), " ".join((field.description or "").split())
        if not (meaning or inner) and name in GLOSSARY:
            unit = GLOSSARY[name].unit_in("currency")
            meaning = GLOSSARY[name].meaning + (f" [{unit}]." if unit else ".")
        if len(choices := choices_in(field.annotation)) > 1:
            meaning += f" One of {', '.join(choices)}."
        default = None if field.is_required() or inner else field.get_default(call_default_factory=True)
        shown = "" if default is None else f"`{json.dumps(to_jsonable_python(default))}`"
        if name != "study" and (meaning or not inner):
            yield prefix + name, "required" if field.is_required() else shown, meaning
        for part in inner:
            yield from keys_of(part, f"{prefix}{name}." + ("<name>." if name in NAMED_BLOCKS else ""))


def case_keys() -> str:
    studies_of: dict[tuple[str, str, str], list[str]] = {}
    for study in CASES:
        for row in dict.fromkeys(keys_of(CASES[study])):
            studies_of.setdefault(row, []).append(study)
    sections: dict[str, list[str]] = {}
    for (key, default, meaning), studies in sorted(
        studies_of.items(), key=lambda item: item[0][0].split(".")[:-1]
    ):
        where = "all" if len(studies) == len(CASES) else ", ".join(studies)
        title = f"`{key.split('.')[0]}`" if "." in key else "Top level"
        sections.setdefault(title, []).append(f"| `{key}` | {default} | {meaning} | {where} |")
    lines = [
        HEADER,
        "# Case keys",
        "",
        "`study` is one of " + ", ".join(f"`{name}`" for name in CASES) + ".",
    ]
    lines += [
        "A number may carry a unit, as in `20 acre`, `5 %` or `900 EUR/kW`. An unknown key is an error."
    ]
    lines += ["[case.schema.json](case.schema.json) gives editors the same keys."]
    for title, rows in sections.items():
        lines += ["", f"## {title}", "", "| Key | Default | Meaning | Studies |", "|---|---|---|---|", *rows]
    drivers_of: dict[tuple[str, str, str], list[str]] = {}
    for name in DRIVERS:
        # Past the subclass's constructor, which may ask for a package that is not installed.
        driver = object.__new__(driver_class(name))
        SearchDriver.__init__(driver)
        for option, value in case_options(driver).items():
            drivers_of.setdefault(
                (option, json.dumps(value), driver.options._dict[option]["desc"]), []
            ).append(name)
    lines += [
        "",
        "## Drivers",
        "",
        "| Key under `optimize.driver` | Default | Meaning | Drivers |",
        "|---|---|---|---|",
    ]
    for (option, default, meaning), names in sorted(drivers_of.items()):
        where = "all" if len(names) == len(DRIVERS) else ", ".join(names)
        lines.append(f"| `{option}` | `{default}` | {meaning} | {where} |")
    return "\n".join(lines) + "\n"


def json_schema() -> str:
    models = [(CASES[study], "validation") for study in CASES]
    references, schema = models_json_schema(models)
    # Short forms, such as a unit in a string or a bare file name, are left to `hybrid-mdao check`.
    for block in schema["$defs"].values():
        block.pop("type", None)
        for key in block["properties"].values():
            if "oneOf" in key:  # Without their types, several options can fit.
                key["anyOf"] = key.pop("oneOf")
            if "enum" not in key and "const" not in key:
                for option in [key, *key.get("anyOf", [])]:
                    option.pop("type", None)
                    if "oneOf" in option:
                        option["anyOf"] = option.pop("oneOf")
    schema["allOf"] = [
        {"if": {"properties": {"study": {"const": study}}}, "then": references[model]}
        for study, model in zip(CASES, models, strict=True)
    ]
    head = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "hybrid_mdao case"}
    return (
        json.dumps(
            {**head, "required": ["study"], "properties": {"study": {"enum": list(CASES)}}, **schema},
            indent=1,
        )
        + "\n"
    )


def glossary() -> str:
    lines = [
        HEADER,
        "# Glossary",
        "",
        "A quantity has one name: in a case, in OpenMDAO and in a result. Shares are fractions.",
    ]
    lines += ["", "| Name | Unit | Meaning |", "|---|---|---|"]
    lines += [
        f"| `{name}` | {entry.unit_in('currency')} | {entry.meaning} |"
        for name, entry in sorted(GLOSSARY.items())
    ]
    return "\n".join(lines) + "\n"


def components() -> str:
    page = runpy.run_path(str(Path(__file__).with_name("component_page.py")))["component_page"]
    return "\n".join([HEADER, *page()]) + "\n"


PAGES = {
    "components.md": components,
    "case-keys.md": case_keys,
    "case.schema.json": json_schema,
    "glossary.md": glossary,
}

if __name__ == "__main__":
    for file, make in PAGES.items():
        Path(__file__).with_name(file).write_text(make(), encoding="utf-8")
