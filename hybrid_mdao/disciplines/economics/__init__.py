"""Costs and finance."""
