"""The largest inputs accepted. Each is far above real use, and is checked before the work is done."""

from hybrid_mdao.common.errors import InputError

MAX_FILE_BYTES = 256 * 2**20
MAX_ROWS = 2_000_000
MAX_CELLS = 40_000_000
MAX_YEARS = 100
MAX_VERTICES = 100_000
MAX_TURBINES = 5_000
MAX_YAML_CHARACTERS = 2 * 2**20
MAX_YAML_DEPTH = 32
MAX_YAML_VALUES = 500_000


def require_at_most(count: float, limit: int, what: str, source: object, remedy: str) -> None:
    if count > limit:
        raise InputError(f"{source}: more than the limit of {limit:,} {what}. {remedy}")
