from hybrid_mdao.common import runtime

# Here, because some of these settings must come before NumPy is imported.
runtime.configure_own_process()
# The keys keep their descriptions, as in a user's script, because the reference is made from them.
runtime._owns_process = False
