"""Versions of the package and of the files it stores."""

import time

__version__ = "1.1.0"
FORMAT = 1
"""Of case files and checkpoints."""
RESULT_FORMAT = 2
"""Of result.json. Format 1 has no `violations` or `active_constraints`."""
IMPORTED_AT = time.time()
"""This is the first module of the package to be imported."""
