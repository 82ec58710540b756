"""Every use of OpenMDAO's private parts. Its version is bounded in pyproject.toml for them."""
