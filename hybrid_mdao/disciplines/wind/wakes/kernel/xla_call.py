"""How XLA calls a kernel, through its foreign function interface (FFI).

A Python callback would be simpler, but JAX keeps no program with one on disk. The kernel therefore reads
XLA's C structures. It does so only if the header that the installed jaxlib ships declares them as expected.
"""

import ctypes
import re
import threading
from collections.abc import Sequence
from functools import cache
from hashlib import sha256
from pathlib import Path

import jax
from llvmlite import ir

from hybrid_mdao.disciplines.wind.wakes.kernel.code import INTEGER, Code, Memory, Value
from hybrid_mdao.disciplines.wind.wakes.kernel.formula import UnsupportedError
from hybrid_mdao.disciplines.wind.wakes.kernel.machine_code import compiled_address

_HEAD = "size_t struct_size; Extension_Base* extension_start;"
# Each structure's declaration, without the prefix XLA_FFI_. With "...", later versions may append fields.
_EXPECTED = {
    "CallFrame": (
        f"{_HEAD} const Api* api; ExecutionContext* ctx; ExecutionStage stage; Args args; Rets rets; ..."
    ),
    "Args": f"{_HEAD} int64_t size; ArgType* types; void** args;",
    "Rets": f"{_HEAD} int64_t size; RetType* types; void** rets; ...",
    "Buffer": f"{_HEAD} DataType dtype; void* data; int64_t rank; int64_t* dims; ...",
    "Extension_Base": "size_t struct_size; Extension_Type type; struct Extension_Base* next;",
    "Metadata_Extension": "Extension_Base extension_base; Metadata* metadata; ...",
    "Metadata": "size_t struct_size; Api_Version api_version; Handler_Traits traits; ...",
    "Api_Version": f"{_HEAD} int major_version; int minor_version;",
}
_EXPECTED_LINES = (
    "#define API_MAJOR 0 ",
    "Extension_Metadata = 1,",
    "typedef Error* Handler(CallFrame* call_frame);",
)
# The places that follow from those declarations, in words of 64 bits.
_EXTENSION, _ARGUMENTS, _RESULTS = 1, 9, 14  # In CallFrame.
_DATA, _SHAPE = 3, 5  # In Buffer.
_METADATA = 3  # In Metadata_Extension.
# In words of 32 bits.
_KIND, _ASKS_FOR_METADATA = 2, 1  # In Extension_Base.
_MAJOR, _MINOR, _TRAITS = 6, 7, 8  # In Metadata.
_registering = threading.Lock()


def checked_version(header: str) -> int:
    """The FFI's minor version, if this header lays out its structures as the kernel reads them."""
    text = " ".join(re.sub(r"//.*|XLA_FFI_", "", header).split())
    declarations = [f"struct {name} {{ {fields} }}".split("...")[0] for name, fields in _EXPECTED.items()]
    version = re.search(r"#define API_MINOR (\d+)", text)
    if not version or not all(line in text for line in [*declarations, *_EXPECTED_LINES]):
        raise UnsupportedError("This jaxlib has another foreign function interface than the kernel knows.")
    return int(version[1])


@cache
def installed_version() -> int:
    if ctypes.sizeof(ctypes.c_void_p) != 8:
        raise UnsupportedError("The kernel needs addresses of 64 bits.")
    try:
        return checked_version(Path(jax.ffi.include_dir(), "xla/ffi/api/c_api.h").read_text("utf-8"))
    except OSError as error:
        raise UnsupportedError("This jaxlib does not ship its foreign function interface.") from error


class CallFrame:
    """The arrays of floats that XLA hands to the function in `code`, by name."""

    def __init__(self, code: Code, arguments: Sequence[str], results: Sequence[str]) -> None:
        frame = Memory(code.argument, INTEGER)
        _answer_version(code, frame[_EXTENSION])
        self._buffers = {
            name: Memory(Memory(frame[place], INTEGER)[number], INTEGER)
            for place, names in ((_ARGUMENTS, arguments), (_RESULTS, results))
            for number, name in enumerate(names)
        }
        self._arrays = {name: Memory(buffer[_DATA]) for name, buffer in self._buffers.items()}

    def __getitem__(self, name: str) -> Memory:
        return self._arrays[name]

    def shape(self, name: str, axes: int) -> list[Value]:
        lengths = Memory(self._buffers[name][_SHAPE], INTEGER)
        return [lengths[axis] for axis in range(axes)]


def _answer_version(code: Code, extension: Value) -> None:
    """XLA first calls a function with no arrays, to ask which version of the interface it follows."""
    with (
        code.when(~extension.equals(0)),
        code.when(Memory(extension, ir.IntType(32))[_KIND].equals(_ASKS_FOR_METADATA)),
    ):
        metadata = Memory(Memory(extension, INTEGER)[_METADATA], ir.IntType(32))
        metadata[_MAJOR], metadata[_MINOR], metadata[_TRAITS] = 0, installed_version(), 0
        code.leave()


def registered(source: str) -> str:
    """The name by which `jax.ffi.ffi_call` finds the function in this LLVM assembly."""
    with _registering:  # XLA refuses a second address under one name.
        return _registered(source)


@cache
def _registered(source: str) -> str:
    name = f"hybrid_mdao_wakes_{sha256(source.encode()).hexdigest()[:24]}"
    jax.ffi.register_ffi_target(name, jax.ffi.pycapsule(compiled_address(source)), platform="cpu")
    return name
