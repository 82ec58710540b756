"""Turning the schema's complaints into one message that names the key and the remedy."""

from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from hybrid_mdao.common.errors import InputError

Block = TypeVar("Block", bound=BaseModel)
_MOST_LISTED = 8


def checked(block: type[Block], keys: Any, source: str, folder: Path | None = None) -> Block:
    """The block that `keys` describe, with paths relative to `folder`. A block passes as it is."""
    context: dict[str, Any] = {"folder": folder or Path.cwd()}
    if "currency" in block.model_fields:
        context["currency"] = str(keys.get("currency", block.model_fields["currency"].default))
    try:
        return block.model_validate(keys, context=context)
    except ValidationError as error:
        raise InputError(_describe_all(error, keys, source)) from None


def _describe_all(error: ValidationError, data: dict[str, Any], source: str) -> str:
    lines = list(dict.fromkeys(_describe(details, data) for details in error.errors()))[:_MOST_LISTED]
    return f"{source}: {lines[0]}" if len(lines) == 1 else "\n  ".join([f"{source}:", *lines])


def _describe(details: ErrorDetails, data: dict[str, Any]) -> str:
    kind = details["type"]
    path = _keys_as_written(details["loc"], data)
    if kind == "missing":
        return f"{'.'.join([*path, str(details['loc'][-1])])} is missing. Add it."
    if kind == "unknown_key":
        return f"{'.'.join([*path, details['ctx']['key']])}: {details['msg']}"
    message = details["msg"].removeprefix("Value error, ").replace("Input should", "it should", 1)
    if kind in ("model_type", "dict_type"):
        message = "it should be a block of keys and values"
    value = details["input"]
    if kind in ("less_than", "less_than_equal") and _is_percentage(value) and 1 in details["ctx"].values():
        message += f"; this is a fraction, so write {float(value) / 100:g} or {float(value):g} %"
    shown = "" if isinstance(value, dict | list | tuple) or not path else f" is {value!r:.80}"
    ending = "" if message.endswith((".", "?")) else "."
    return f"{'.'.join(path)}{shown}: {message}{ending}" if path else message + ending


def _is_percentage(value: Any) -> bool:
    return isinstance(value, int | float) and 1 < value <= 100


def _keys_as_written(location: tuple[int | str, ...], data: Any) -> list[str]:
    """The part of a location that is in the user's file, without the names of alternatives tried."""
    path = []
    for key in location:
        in_list = isinstance(data, list) and isinstance(key, int) and key < len(data)
        if in_list or (isinstance(data, dict) and key in data):
            path.append(str(key))
            data = data[key]
    return path
