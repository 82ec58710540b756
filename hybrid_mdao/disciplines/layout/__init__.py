"""Where devices stand: layout parameterizations, and the boundary and spacing that they must keep."""
