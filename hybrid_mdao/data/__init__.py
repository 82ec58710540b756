"""The data that the model works on, whatever files they came from: time, weather, land and units."""
