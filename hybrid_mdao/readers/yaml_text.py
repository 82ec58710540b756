"""YAML 1.2 in and out. Loading runs no code, reads 1e6 as a number and refuses a repeated key."""

import io
from typing import Any

from ruamel.yaml import YAML, YAMLError, events
from ruamel.yaml.constructor import DuplicateKeyError

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.limits import MAX_YAML_CHARACTERS, MAX_YAML_DEPTH, MAX_YAML_VALUES, require_at_most

_TO_FILES = "Keep long lists in CSV files."


def parse_yaml(text: str, source: str) -> Any:
    require_at_most(len(text), MAX_YAML_CHARACTERS, "characters of YAML", source, _TO_FILES)
    text = text.replace("\u00a0", " ")  # Text pasted from a web page has no-break spaces.
    try:
        _require_modest(text, source)
        return YAML(typ="safe", pure=True).load(text)
    except InputError:
        raise
    except YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f"{source}, line {mark.line + 1}" if mark else source
        remedy = "Keep one of the two." if isinstance(error, DuplicateKeyError) else "Correct the YAML there."
        if mark and text[mark.index : mark.index + 1] == "\t":
            remedy = "Indent with spaces, not tabs."
        raise InputError(f"{where}: {getattr(error, 'problem', None) or error!s:.300}. {remedy}") from None
    except (ValueError, TypeError, LookupError, AttributeError, AssertionError, OverflowError) as error:
        raise InputError(f"{source}: a value cannot be read ({error!s:.120}). Put it in quotes.") from None


def _require_modest(text: str, source: str) -> None:
    """Count the values and levels that there would be with every alias written out, without making them."""
    anchors: dict[str | None, tuple[float, float]] = {}
    open_blocks: list[tuple[str | None, float]] = []
    deepest: list[float] = [0]
    values = 0.0
    for event in YAML(typ="safe", pure=True).parse(text):
        if isinstance(event, events.CollectionStartEvent):
            anchors[event.anchor] = (float("inf"), 0)  # An alias inside its own anchor never ends.
            open_blocks.append((event.anchor, values))
            deepest.append(len(open_blocks))
            values += 1
        elif isinstance(event, events.CollectionEndEvent):
            (anchor, before), reached = open_blocks.pop(), deepest.pop()
            anchors[anchor] = (values - before, reached - len(open_blocks))
            deepest[-1] = max(deepest[-1], reached)
        elif isinstance(event, events.AliasEvent):
            size, depth = anchors.get(event.anchor, (1, 0))
            values, deepest[-1] = values + size, max(deepest[-1], len(open_blocks) + depth)
        elif isinstance(event, events.ScalarEvent):
            values += 1
        require_at_most(deepest[-1], MAX_YAML_DEPTH, "levels of nesting", source, "Check the brackets.")
        require_at_most(values, MAX_YAML_VALUES, "values, with aliases written out", source, _TO_FILES)


def dump_yaml(data: Any) -> str:
    yaml = YAML(typ="safe", pure=True)
    yaml.default_flow_style = None
    yaml.width = 110
    yaml.representer.sort_base_mapping_type_on_output = False
    stream = io.StringIO()
    yaml.dump(data, stream)
    return stream.getvalue()
