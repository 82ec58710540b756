"""The keys of a case file. Each study has its own Case, which accepts only the keys it uses."""

from hybrid_mdao.inputs.schema.base import Case
from hybrid_mdao.inputs.schema.sizing import SizingCase

CASES: dict[str, type[Case]] = {
    "sizing": SizingCase,
}
