"""Time series in files: table, format, columns and clock, then one axis for them all."""
