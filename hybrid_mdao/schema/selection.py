"""The key that picks a part of a file."""

from typing import Annotated, Any

from pydantic import BeforeValidator


def _as_text(value: Any) -> Any:
    """YAML reads an id like 51288 as a number, and files hold it as text."""
    if isinstance(value, dict):
        return {str(name): _as_text(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        if not value:
            raise ValueError("list at least one name")
        return [_as_text(item) for item in value]
    return str(value) if isinstance(value, int | float) else value


Selection = Annotated[str | list[str] | dict[str, str | list[str]], BeforeValidator(_as_text)]
