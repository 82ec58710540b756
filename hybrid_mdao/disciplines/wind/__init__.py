"""Turbines, wind at the hub, wakes and the output of the farm."""
