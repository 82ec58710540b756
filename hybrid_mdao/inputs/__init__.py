"""What a user brings: cases, weather, prices, boundaries and tables."""
