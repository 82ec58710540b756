"""Optimizers. They know OpenMDAO, and nothing of wind or sun."""
