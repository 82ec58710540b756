"""Arrays of heaving cylinders in waves."""
