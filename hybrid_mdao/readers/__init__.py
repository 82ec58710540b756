"""Readers that turn case files and data files into the types of `schema` and `data`."""
