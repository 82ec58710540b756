from hybrid_mdao.common.runtime import configure_own_process

# Here, because some of these settings must come before NumPy is imported.
configure_own_process()
