# Split a plot in Gujarat between wind and solar, for power that is firm 70 % of the time.
format: 1
study: land_mix
name: Wind and solar on a 40 hectare plot in Kutch
site:
  latitude: 23.54209921
  longitude: 68.54220353
  altitude: 29.9
  utc_offset: 5.5
  area: 40 ha
  weather:
    - file: data/india_good_solar_2012.csv.gz
      time_zone: UTC
      irradiance_timing: period_ending
wind:
  turbine: {rotor_diameter: 36, hub_height: 50, efficiency: 0.42, cut_in: 3, rated_speed: 12, cut_out: 25}
  footprint: 0.3 ha           # taken from the panels
  spacing_area: 2 ha          # kept clear of other turbines
solar:
  efficiency: 0.08            # of the irradiance on the whole plot, gaps between rows included
availability:
  level: 0.7
  slicing: month_3h           # or month, week, month_6h, auto
  estimator: kernel           # or parametric, empirical
  rank_by: firm_energy        # or scaled, which gives every slice the same weight
  demand: 2 MW
