"""Compiling a function for this processor. The result is kept on disk between runs."""

import sys
from hashlib import sha256
from typing import Any

import llvmlite
import llvmlite.binding as llvm

from hybrid_mdao.common.files import cache_folder, read_cached, write_cached
from hybrid_mdao.common.runtime import host_processor
from hybrid_mdao.disciplines.wind.wakes.kernel.code import ENTRY
from hybrid_mdao.disciplines.wind.wakes.kernel.formula import UnsupportedError

_engines: list[Any] = []  # Each owns the memory of its code.


def compiled_address(source: str) -> int:
    """Of the function in this LLVM assembly."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple, processor, features = host_processor()
    target = llvm.Target.from_triple(triple)
    machine = target.create_target_machine(processor, features, opt=2, codemodel="jitdefault", jit=True)
    module = llvm.parse_assembly(source)
    module.triple, module.data_layout = triple, str(machine.target_data)
    key = sha256(" ".join([source, triple, processor, features, llvmlite.__version__]).encode())
    file = cache_folder("wakes") / key.hexdigest()
    stored = read_cached(file)
    if stored is None:
        module.verify()
        _simplify(module, machine)
    engine = llvm.create_mcjit_compiler(module, machine)
    # Code with a large stack frame calls this on Windows, and LLVM ends the process if it is missing.
    if sys.platform == "win32" and not llvm.address_of_symbol("__chkstk"):
        raise UnsupportedError("LLVM cannot find __chkstk.")
    engine.set_object_cache(lambda _, code: write_cached(file, code), lambda _: stored)
    engine.finalize_object()
    _engines.append(engine)
    return engine.get_function_address(ENTRY)


def _simplify(module: Any, machine: Any) -> None:
    tuning = llvm.create_pipeline_tuning_options(speed_level=1)
    tuning.loop_unrolling = tuning.loop_vectorization = tuning.slp_vectorization = False
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
