"""Compiling a function for this processor. The result is kept on disk between runs."""

import sys
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm

from hybrid_mdao.common.files import atomic_path, cache_folder
from hybrid_mdao.disciplines.wind.wakes.kernel.code import ENTRY
from hybrid_mdao.disciplines.wind.wakes.kernel.formula import UnsupportedError

_CHECKSUM_BYTES = 32
_engines: list[Any] = []  # Each owns the memory of its code.


def compiled_address(source: str) -> int:
    """Of the function in this LLVM assembly."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple, processor, features = llvm.get_process_triple(), llvm.get_host_cpu_name(), ""
    with suppress(RuntimeError):  # Some systems do not tell.
        features = llvm.get_host_cpu_features().flatten()
    target = llvm.Target.from_triple(triple)
    machine = target.create_target_machine(processor, features, opt=2, codemodel="jitdefault", jit=True)
    module = llvm.parse_assembly(source)
    module.triple, module.data_layout = triple, str(machine.target_data)
    key = sha256(" ".join([source, triple, processor, features, llvmlite.__version__]).encode())
    file = cache_folder("wakes") / key.hexdigest()
    stored = _read(file)
    if stored is None:
        module.verify()
        _simplify(module, machine)
    engine = llvm.create_mcjit_compiler(module, machine)
    # Code with a large stack frame calls this on Windows, and LLVM ends the process if it is missing.
    if sys.platform == "win32" and not llvm.address_of_symbol("__chkstk"):
        raise UnsupportedError("LLVM cannot find __chkstk.")
    engine.set_object_cache(lambda _, code: _write(file, code), lambda _: stored)
    engine.finalize_object()
    _engines.append(engine)
    return engine.get_function_address(ENTRY)


def _simplify(module: Any, machine: Any) -> None:
    tuning = llvm.create_pipeline_tuning_options(speed_level=1)
    tuning.loop_unrolling = tuning.loop_vectorization = tuning.slp_vectorization = False
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)


def _read(file: Path) -> bytes | None:
    """None if the file is missing or damaged."""
    try:
        content = file.read_bytes()
    except OSError:
        return None
    checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
    return code if checksum == sha256(code).digest() else None


def _write(file: Path, code: bytes) -> None:
    with suppress(OSError):  # With a read-only home the code is compiled in every run.
        file.parent.mkdir(parents=True, exist_ok=True)
        with atomic_path(file) as partial:
            partial.write_bytes(sha256(code).digest() + code)
