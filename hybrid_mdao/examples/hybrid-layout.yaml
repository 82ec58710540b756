# Lay out 30 turbines and 80 MW of tracking PV on one site with a lake, for the most energy.
format: 1
study: hybrid_layout
name: Wind and PV on one site in Tamil Nadu
site:
  boundary:                   # made up; or a CSV, GeoJSON or KML file, or {circle: 3000}
    polygon: [[0, 0], [400, 4200], [3300, 4600], [3600, 2900], [5400, 2400], [4900, -400]]
  exclusions:
    - {circle: 450, center: [1900, 1900]}
  latitude: 8.334293917
  longitude: 77.50022583
  altitude: 679.8
  weather:
    - file: data/india_good_wind_2012.csv.gz
      time_zone: UTC
      irradiance_timing: period_ending
market:
  grid_limit: 150 MW
wind:
  turbine: {rotor_diameter: 120, hub_height: 100, rated_power: 3.5}   # generic; `curve: file.csv` gives your own
  wake: {model: eddy_viscosity}   # or bastankhah2014, bastankhah2016, jensen, zong, iea37
  min_spacing: 360
  loss: 8 %
solar:
  tracking: {max_angle: 55, backtrack: true}   # leave it out for fixed panels
  setback: 160
design:                       # the eleven layout parameters, such as gcr, default to the means of their prior
  n_turbines: 30
  solar_dc: 80
  dc_ac_ratio: 1.3
  gcr: 0.4
optimize:
  objective: aep              # or grid_utilization
  driver: cmaes               # or cross_entropy, random_search
  max_evaluations: 6000
