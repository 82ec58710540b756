"""Machine code that solves a farm under a built-in wake model, and skips the pairs far from a wake.

XLA cannot skip pairs, so this package writes the loops itself. It holds no formula of any model: `formula`
reads those from the JAX functions that the engine runs, and `stages` differentiates them.

    bridge, derivatives             The kernel as a JAX function
    loops                           The sweep through the farm, and its adjoint
    probe_loops                     What one more turbine would add
    wake_graph                      What the loops compute for one turbine and for one pair
    formula, stages                 From a JAX function to instructions
    curves, centre_line             The two steps that are no plain arithmetic
    code, functions                 Writing instructions for LLVM
    machine_code, xla_call          Compiling them, and letting XLA call them
"""
