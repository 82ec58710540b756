"""The physics and the money: pure functions, each with a thin component round it."""

import hybrid_mdao.runtime  # noqa: F401
