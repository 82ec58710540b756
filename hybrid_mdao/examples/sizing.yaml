# Size wind, PV and a battery behind a 300 MW connection in southern India.
format: 1
study: sizing
name: Wind, PV and battery at a windy site in Tamil Nadu
site:
  latitude: 8.334293917
  longitude: 77.50022583
  altitude: 679.8
  weather:
    - file: data/india_good_wind_2012.csv.gz
      time_zone: UTC
      irradiance_timing: period_ending
market:                       # prices come from the weather file; `price: 45` would set a flat one
  grid_limit: 300 MW
  peak_duty: {hours_per_day: 2.55, settle: week}
battery:
  max_batteries: 8            # over the life; cells age fast in this heat
design:                       # what `evaluate` scores, and where `run` starts
  tip_clearance: 20
  specific_power: 300
  rated_power: 4
  n_turbines: 60
  wind_density: 7
  solar_ac: 100
  tilt: 15
  azimuth: 180
  dc_ac_ratio: 1.4
  battery_power: 50
  battery_hours: 4
  ramp_penalty: 0.5
optimize:
  objective: npv_over_capex   # or npv, lcoe
  variables:                  # a design key left out here stays fixed
    specific_power: [200, 360]
    n_turbines: [0, 150]
    solar_ac: [0, 400]
    dc_ac_ratio: [1, 2]
    battery_power: [0, 150]
    battery_hours: [1, 10]
