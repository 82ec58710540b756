"""Base classes that take each variable's unit and description from the glossary."""

import inspect
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import Any

import jax
import numpy as np
import openmdao.api as om

from hybrid_mdao.disciplines.options import DataOptions
from hybrid_mdao.glossary import GLOSSARY

Shape = int | tuple[int, ...]
Arrays = dict[str, jax.Array]


class PlantComponent(DataOptions, om.ExplicitComponent):
    """An ExplicitComponent whose variables are glossary entries."""

    def take(self, name: str, shape: Shape = 1, val: Any = 0.0) -> None:
        self.add_input(name, val=np.full(shape, val, dtype=float), **_described(name))

    def give(self, name: str, shape: Shape = 1) -> None:
        self.add_output(name, val=np.zeros(shape), **_described(name))


def _described(name: str) -> dict[str, Any]:
    quantity = GLOSSARY[name]
    return {"units": quantity.openmdao_unit, "desc": f"{quantity.meaning} [{quantity.unit_in('currency')}]"}


class JaxComponent(PlantComponent):
    """A component that is one jitted function; call `wrap` in `setup`.

    Derivatives are Jacobian-vector products, so long time series never form a dense Jacobian.
    """

    def wrap(
        self,
        function: Callable[..., Arrays],
        shapes: Mapping[str, Shape] | None = None,
        values: Mapping[str, Any] | None = None,
        **constants: Any,
    ) -> None:
        """Make the function's parameters the inputs, and the keys of its result the outputs.

        Args:
            function: Jitted at module level, so that every Problem shares the compiled code.
            shapes: Of the inputs that are arrays. The others are scalars.
            values: Start values of inputs; other keys are passed over.
            constants: Arguments that are fixed, and not inputs.
        """
        not_inputs = {*constants, "held"}
        names = [name for name in inspect.signature(function).parameters if name not in not_inputs]
        self._shapes = {name: np.empty((shapes or {}).get(name, ())).shape for name in names}
        constants = jax.tree.map(lambda v: jax.device_put(v) if isinstance(v, np.ndarray) else v, constants)
        # Arrays stay arguments. Bound to the function, they would be compiled into its derivatives.
        self._data = {name: value for name, value in constants.items() if _holds_arrays(value)}
        self._function = partial(function, **{n: v for n, v in constants.items() if n not in self._data})
        for name, shape in self._shapes.items():
            self.take(name, shape or 1, (values or {}).get(name, 0.0))
        blanks = {name: np.zeros(shape) for name, shape in self._shapes.items()}
        self._results = jax.eval_shape(self._function, **blanks, **self._held(blanks))
        for name, result in self._results.items():
            self.give(name, result.shape or 1)

    def hold(self, arguments: dict[str, np.ndarray]) -> Any:
        """Override to pass the function `held`: discrete choices that stay fixed while differentiating."""
        return None

    def compute(self, inputs: Any, outputs: Any) -> None:
        arguments = self._arguments(inputs)
        for name, value in self._function(**arguments, **self._held(arguments)).items():
            outputs[name] = np.asarray(value)

    def compute_jacvec_product(self, inputs: Any, d_inputs: Any, d_outputs: Any, mode: str) -> None:
        arguments = self._arguments(inputs)
        if mode == "fwd":
            seeds = {name: _seed(d_inputs, name, shape) for name, shape in self._shapes.items()}
            products, target = self._push_forward(arguments, self._held(arguments), seeds), d_outputs
        else:
            seeds = {name: _seed(d_outputs, name, result.shape) for name, result in self._results.items()}
            products, target = self._pull_back(arguments, self._held(arguments), seeds), d_inputs
        for name, product in products.items():
            if name in target:
                target[name] += np.asarray(product)

    def _arguments(self, inputs: Any) -> dict[str, np.ndarray]:
        return {name: inputs[name].reshape(shape) for name, shape in self._shapes.items()}

    def _held(self, arguments: dict[str, np.ndarray]) -> dict[str, Any]:
        held = self.hold(arguments)
        return self._data if held is None else {**self._data, "held": held}

    @cached_property
    def _push_forward(self) -> Callable[..., Arrays]:
        return jax.jit(
            lambda at, held, seeds: jax.jvp(lambda given: self._function(**given, **held), (at,), (seeds,))[1]
        )

    @cached_property
    def _pull_back(self) -> Callable[..., Arrays]:
        return jax.jit(
            lambda at, held, seeds: jax.vjp(lambda given: self._function(**given, **held), at)[1](seeds)[0]
        )


def _holds_arrays(value: Any) -> bool:
    return any(isinstance(leaf, jax.Array) for leaf in jax.tree.leaves(value))


def _seed(vector: Any, name: str, shape: tuple[int, ...]) -> np.ndarray:
    return vector[name].reshape(shape) if name in vector else np.zeros(shape)
