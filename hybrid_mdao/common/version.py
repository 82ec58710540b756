"""Versions of the package and of the files it stores."""

__version__ = "1.1.0"
FORMAT = 1
"""Of case files and checkpoints."""
RESULT_FORMAT = 2
"""Of result.json. Format 1 has no `violations` or `active_constraints`."""
