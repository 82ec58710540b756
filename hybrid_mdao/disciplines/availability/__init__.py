"""Distributions of wind and solar power, and the power that is firm (after Sengupta et al.)."""
