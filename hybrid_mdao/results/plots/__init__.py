"""Plots of a Result. Each is `plot(result, ax=None)`, draws on the given axes and returns them."""
