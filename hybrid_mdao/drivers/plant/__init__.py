"""Drivers that know about plants. They may import disciplines, and ask for the rest by protocol."""
