"""The wiring of the disciplines, one Group per kind of plant."""
