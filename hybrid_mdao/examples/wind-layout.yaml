# Place 24 turbines on a concave site with a lake, for the most energy.
format: 1
study: wind_layout
name: Wind farm layout at a windy site in Tamil Nadu
site:
  boundary:                   # made up; or a CSV, GeoJSON or KML file, or {circle: 2000}
    polygon: [[0, 0], [3600, -300], [4200, 1500], [2700, 1900], [2900, 3400], [300, 3000]]
  exclusions:
    - {circle: 450, center: [1400, 1400]}
  latitude: 8.334293917
  longitude: 77.50022583
  altitude: 679.8
  weather:                    # or, in place of this and the position, wind_rose: rose.csv
    - file: data/india_good_wind_2012.csv.gz
      time_zone: UTC
      irradiance_timing: period_ending
wind:
  # A generic turbine. For your own, write `curve: file.csv` in place of rated_power.
  turbine: {rotor_diameter: 130, hub_height: 110, rated_power: 4}
  wake: {model: bastankhah2014}   # or bastankhah2016, jensen, zong, iea37
  min_spacing: 390
  loss: 5 %
design:
  n_turbines: 24
  # What `evaluate` scores. `run` needs no layout: delete x and y to try another number of turbines.
  x: [300, 950, 1600, 2250, 2900, 3550, 300, 900, 2250, 2900, 3550, 300, 850, 2100, 2700, 3350, 400, 1000, 1700, 2400, 500, 1150, 1800, 2450]
  y: [150, 150, 150, 150, 150, 150, 800, 800, 800, 800, 800, 1450, 1450, 1450, 1450, 1450, 2150, 2150, 2150, 2150, 2850, 2850, 2850, 2850]
optimize:
  objective: aep
  time_limit: 60              # leave it out, and the search stops by itself
