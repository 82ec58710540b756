"""OpenMDAO tags by which a model tells a driver about its variables."""

INTEGER_TAG = "integer"
"""An output or input with this tag only takes integers."""
