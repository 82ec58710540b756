"""Options that hold data, for components and groups alike."""

from contextlib import suppress
from typing import Any

from pydantic import ValidationError

from hybrid_mdao.schema.base import Section
from hybrid_mdao.schema.errors import checked


class DataOptions:
    """Recorders do not store these."""

    options: Any

    def declare_data(self, name: str, kind: Any, **settings: Any) -> None:
        self.options.declare(name, types=kind, recordable=False, **settings)

    def declare_block(
        self, name: str, block: type[Section], base: type[Section] | None = None, **settings: Any
    ) -> None:
        """A block of a case, or any kind of `base`, or a dict of its keys. It has the block's defaults."""
        with suppress(ValidationError):  # A block that needs keys has no default.
            settings.setdefault("default", block())
        self.declare_data(
            name,
            (base or block, dict),
            set_function=lambda _, given: checked(block, given, name) if isinstance(given, dict) else given,
            desc=f"The keys of a case's `{name}`",
            **settings,
        )

    def declare_named_blocks(self, name: str, block: type[Section]) -> None:
        """Blocks by name, such as a case's `loads`; each may be a dict of its keys. The default is none."""

        def checked_blocks(_: Any, given: dict[str, Any]) -> dict[str, Section]:
            return {key: checked(block, keys, f"{name}.{key}") for key, keys in given.items()}

        self.declare_data(name, dict, default={}, set_function=checked_blocks)
