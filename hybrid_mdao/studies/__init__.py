"""From a case to a Problem to a result."""
