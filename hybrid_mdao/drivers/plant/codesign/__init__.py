"""The joint and the sequential search for a layout and sizes."""
