"""Options that hold data, for components and groups alike."""

from typing import Any

from hybrid_mdao.inputs.case_errors import checked
from hybrid_mdao.inputs.schema.base import Section


class DataOptions:
    """Recorders do not store these."""

    options: Any

    def declare_data(self, name: str, kind: Any, **settings: Any) -> None:
        self.options.declare(name, types=kind, recordable=False, **settings)

    def declare_block(self, name: str, block: type[Section], base: type[Section] | None = None) -> None:
        """A block of a case, or any kind of `base`, or a dict of its keys. It has the block's defaults."""
        required = any(field.is_required() for field in block.model_fields.values())
        self.declare_data(
            name,
            (base or block, dict),
            set_function=lambda _, given: checked(block, given, name) if isinstance(given, dict) else given,
            **{} if required else {"default": block()},
        )
