"""What every layer uses: errors, notes, safe writes, versions, and settings of JAX and numba."""
