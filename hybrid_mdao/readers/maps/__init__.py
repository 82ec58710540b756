"""Maps: features of any geometry from GeoJSON, KML, shapefiles, GeoPackages and tables."""
