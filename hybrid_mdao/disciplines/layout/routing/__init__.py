"""Array cables that keep their capacity, go round obstacles and do not cross."""
