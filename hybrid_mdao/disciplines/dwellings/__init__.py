"""What the people near a wind farm hear and see of it."""
