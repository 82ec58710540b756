"""YAML 1.2 in and out. Loading runs no code, reads 1e6 as a number and refuses a repeated key."""

import io
from typing import Any

from ruamel.yaml import YAML, YAMLError
from ruamel.yaml.constructor import DuplicateKeyError

from hybrid_mdao.errors import InputError


def parse_yaml(text: str, source: str) -> Any:
    try:
        return YAML(typ="safe", pure=True).load(text)
    except YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f"{source}, line {mark.line + 1}" if mark else source
        remedy = "Keep one of the two." if isinstance(error, DuplicateKeyError) else "Mend the YAML there."
        raise InputError(f"{where}: {getattr(error, 'problem', None) or error}. {remedy}") from None


def dump_yaml(data: Any) -> str:
    yaml = YAML(typ="safe", pure=True)
    yaml.default_flow_style = None
    yaml.width = 110
    yaml.representer.sort_base_mapping_type_on_output = False
    stream = io.StringIO()
    yaml.dump(data, stream)
    return stream.getvalue()
