"""The physics and the money: pure functions, each with a thin component round it."""

from hybrid_mdao.common.runtime import prepare_jax

prepare_jax()
