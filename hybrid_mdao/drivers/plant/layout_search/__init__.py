"""The default search for a wind farm layout: screen many patterns, then relocate and relax turbines."""
