"""Base classes that take each variable's unit and description from the glossary."""

import inspect
from collections.abc import Callable, Hashable, Mapping
from functools import lru_cache, partial
from typing import Any

import jax
import numpy as np

from hybrid_mdao.common import om
from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.kept_code import KeptFunction, own_name
from hybrid_mdao.common.openmdao_private.systems import CheckedOnFirstRun
from hybrid_mdao.disciplines.options import DataOptions
from hybrid_mdao.disciplines.unfed_inputs import UNSET, require_fed_inputs
from hybrid_mdao.glossary import find_quantity

Shape = int | tuple[int, ...]
Arrays = dict[str, jax.Array]

# With a longer variable than this, check_partials tests along one random direction: a full Jacobian of a
# time series would not fit in memory.
_LONGEST_FULL_CHECK = 1000
_MOST_COMPARED = 50_000


class OutOfRangeError(InputError, om.AnalysisError):
    """A point at which a model does not hold. OpenMDAO's drivers take it as a bad point and carry on."""


class PlantComponent(CheckedOnFirstRun, DataOptions, om.ExplicitComponent):
    """An ExplicitComponent whose variables are glossary entries. An input with no `val` must be fed."""

    def add_input(self, name: str, val: Any = UNSET, shape: Shape | None = None, **settings: Any) -> Any:
        value = val if shape is None else np.full(shape, val, dtype=float)
        return super().add_input(name, value, **_described(name) | settings)

    def add_output(self, name: str, val: Any = 0.0, shape: Shape | None = None, **settings: Any) -> Any:
        value = val if shape is None else np.full(shape, val, dtype=float)
        return super().add_output(name, value, **_described(name) | settings)

    def setup_partials(self) -> None:
        variables = self.get_io_metadata(metadata_keys=["size"]).values()
        sizes = [meta["size"] for meta in variables if not meta["discrete"]]
        if max(sizes) > _LONGEST_FULL_CHECK and self.get_io_metadata("input"):
            self.set_check_partial_options("*", directional=True)

    def check_before_first_run(self) -> None:
        require_fed_inputs(self)


def _described(name: str) -> dict[str, Any]:
    quantity = find_quantity(name)
    if quantity is None:
        return {}
    return {"units": quantity.openmdao_unit, "desc": f"{quantity.meaning} [{quantity.unit_in('currency')}]"}


class JaxComponent(PlantComponent):
    """A component that is one jitted function; call `wrap` in `setup`.

    Derivatives are Jacobian-vector products, so long time series never form a dense Jacobian.
    """

    compiles_quickly = True
    """False suits a function full of exponentials, such as wakes: see `common.quick_jit`."""

    def wrap(
        self,
        function: Callable[..., Arrays],
        shapes: Mapping[str, Shape] | None = None,
        values: Mapping[str, Any] | None = None,
        bundles: Mapping[str, Mapping[str, str]] | None = None,
        **constants: Any,
    ) -> None:
        """Make the function's parameters the inputs, and the keys of its result the outputs.

        Args:
            function: Jitted at module level, so that every Problem shares the compiled code.
            shapes: Of the inputs that are arrays, or of all in a bundle. The others are scalars.
            values: Start values of the inputs that need not be fed; other keys are passed over.
            bundles: Parameters that take a dictionary of inputs, each with the input's name by its key.
            constants: Arguments that are fixed, and not inputs.
        """
        shapes, values, bundles = shapes or {}, values or {}, bundles or {}
        parameters = [p for p in inspect.signature(function).parameters if p not in {*constants, "frozen"}]
        input_names = {p: dict(bundles[p]) if p in bundles else p for p in parameters}
        self._shapes = {
            name: np.empty(shapes.get(name, shapes.get(parameter, ()))).shape
            for parameter in parameters
            for name in (bundles[parameter].values() if parameter in bundles else [parameter])
        }
        constants = jax.tree.map(lambda v: jax.device_put(v) if isinstance(v, np.ndarray) else v, constants)
        # Data stay arguments. Bound to the function, they would be compiled into it and its derivatives.
        static = {name: constants[name] for name in _static_names(function, constants)}
        self._data = {name: value for name, value in constants.items() if name not in static}
        self._function = _compiled(function, input_names, static, self.compiles_quickly)
        for name, shape in self._shapes.items():
            self.add_input(name, values.get(name, UNSET), shape or 1)
        self._last: tuple[bytes | None, Arrays] = None, {}
        blanks = _blanks(self._shapes)
        self._output_shapes = self._function.output_shapes(blanks, self._constants(blanks))
        for name, shape in self._output_shapes.items():
            self.add_output(name, shape=shape or 1)

    def freeze(self, arguments: dict[str, np.ndarray]) -> Any:
        """Override to pass the function `frozen`: discrete choices that stay fixed while differentiating."""
        return None

    def outputs_for(self, **changed: Any) -> dict[str, np.ndarray]:
        """The outputs if some inputs or array constants had other values. The model is left as it stands."""
        arguments = {name: self.get_val(name).reshape(shape) for name, shape in self._shapes.items()}
        constants = {name: changed.pop(name) for name in changed.keys() & self._data.keys()}
        arguments |= {name: np.broadcast_to(value, self._shapes[name]) for name, value in changed.items()}
        return jax.device_get(self._function.run(arguments, self._constants(arguments) | constants))

    def compilation(self, of_adjoint: bool = False) -> Callable[[], Any]:
        """A call that any thread may make to compile the function or its adjoint before it is needed."""
        code = self._function.pull_back if of_adjoint else self._function.run
        if not isinstance(code, KeptFunction):
            return lambda: None
        blanks, seeds = _blanks(self._shapes), [_blanks(self._output_shapes)] if of_adjoint else []
        return partial(code.compiled_for, blanks, self._constants(blanks), *seeds)

    def compute(self, inputs: Any, outputs: Any) -> None:
        arguments = self._arguments(inputs)
        constants, key = self._constants(arguments), None
        # Few inputs are cheap to compare, and often stay the same: a change of price leaves the wakes alone.
        if constants is self._data and sum(value.size for value in arguments.values()) <= _MOST_COMPARED:
            key = b"".join(value.tobytes() for value in arguments.values())
        if key is None or key != self._last[0]:
            self._last = key, self._function.run(arguments, constants)
        for name, value in self._last[1].items():
            outputs[name] = np.asarray(value)

    def compute_jacvec_product(self, inputs: Any, d_inputs: Any, d_outputs: Any, mode: str) -> None:
        arguments = self._arguments(inputs)
        if mode == "fwd":
            seeds = {name: _seed(d_inputs, name, shape) for name, shape in self._shapes.items()}
            differentiate, target = self._function.push_forward, d_outputs
        else:
            seeds = {name: _seed(d_outputs, name, shape) for name, shape in self._output_shapes.items()}
            differentiate, target = self._function.pull_back, d_inputs
        if not any(seed.any() for seed in seeds.values()):
            return
        for name, product in differentiate(arguments, self._constants(arguments), seeds).items():
            if name in target:
                target[name] += np.asarray(product)

    def _arguments(self, inputs: Any) -> dict[str, np.ndarray]:
        return {name: inputs[name].reshape(shape) for name, shape in self._shapes.items()}

    def _constants(self, arguments: dict[str, np.ndarray]) -> dict[str, Any]:
        frozen = self.freeze(arguments)
        return self._data if frozen is None else {**self._data, "frozen": frozen}


class _Compiled:
    """A function of named inputs with its derivative products, which are traced when first needed."""

    def __init__(
        self, function: Callable[..., Arrays], signature: Any, leaves: tuple[Any, ...], quickly: bool
    ) -> None:
        self._input_names, static = jax.tree.unflatten(signature, leaves)
        self._function = partial(function, **static)

        def compiled(product: Callable[..., Arrays]) -> Any:
            name = own_name(function)
            identity = name and (name, product.__name__, self._input_names, static)
            return KeptFunction(product, identity) if quickly else jax.jit(product)

        self.run = compiled(self.__call__)
        """The same as a call, but only for numbers: it cannot be differentiated or traced."""
        self.push_forward, self.pull_back = compiled(self._push_forward), compiled(self._pull_back)

    def __call__(self, arguments: Mapping[str, Any], constants: Mapping[str, Any]) -> Arrays:
        return self._function(**self._by_parameter(arguments), **constants)

    def output_shapes(self, arguments: Mapping[str, Any], constants: Mapping[str, Any]) -> dict[str, Any]:
        if isinstance(self.run, KeptFunction):
            return self.run.result_shapes(arguments, constants)
        return {name: result.shape for name, result in jax.eval_shape(self, arguments, constants).items()}

    def _by_parameter(self, arguments: Mapping[str, Any]) -> dict[str, Any]:
        return jax.tree.map(arguments.__getitem__, self._input_names)

    def _push_forward(self, at: Arrays, constants: Any, seeds: Arrays) -> Arrays:
        return jax.jvp(partial(self, constants=constants), (at,), (seeds,))[1]

    def _pull_back(self, at: Arrays, constants: Any, seeds: Arrays) -> Arrays:
        return jax.vjp(partial(self, constants=constants), at)[1](seeds)[0]


# Components that are alike share one, so that weather years and the points of a sweep trace it only once.
_shared_compiled = lru_cache(256)(_Compiled)


def _compiled(
    function: Callable[..., Arrays], input_names: Any, static: Mapping[str, Any], quickly: bool
) -> _Compiled:
    leaves, signature = jax.tree.flatten((input_names, static))
    make = _shared_compiled if all(isinstance(leaf, Hashable) for leaf in leaves) else _Compiled
    return make(function, signature, tuple(leaves), quickly)


def _static_names(function: Callable[..., Arrays], constants: Mapping[str, Any]) -> list[str]:
    """A jitted function's own are private. If a later JAX hides them, all but arrays are taken as static."""
    declared = getattr(getattr(function, "_jit_info", None), "static_argnames", None)
    if declared is not None:
        return [name for name in constants if name in declared]
    return [
        name
        for name, value in constants.items()
        if not any(isinstance(leaf, jax.Array) for leaf in jax.tree.leaves(value))
    ]


def _blanks(shapes: Mapping[str, tuple[int, ...]]) -> dict[str, np.ndarray]:
    return {name: np.zeros(shape) for name, shape in shapes.items()}


def _seed(vector: Any, name: str, shape: tuple[int, ...]) -> np.ndarray:
    return vector[name].reshape(shape) if name in vector else np.zeros(shape)
