# Choose turbine count, positions, PV and battery together, for NPV, on one site.
format: 1
study: codesign
name: Layout and sizes together in Tamil Nadu
site:
  latitude: 8.334293917
  longitude: 77.50022583
  altitude: 679.8
  boundary: {polygon: [[0, 0], [2600, -200], [3000, 1100], [1900, 1300], [1700, 2400], [200, 2100]]}
  substation: [1500, 0]
  direction_step: 5
  weather:
    - file: data/india_good_wind_2012.csv.gz
      time_zone: UTC
      irradiance_timing: period_ending
market:
  grid_limit: 60 MW
  peak_duty: {hours_per_day: 2.55, settle: week}
wind:
  wake: {model: bastankhah2014}
  min_spacing: 360
solar:
  setback: 200
design: {tip_clearance: 20, specific_power: 330, rated_power: 4, n_turbines: 12, solar_ac: 30, tilt: 12,
         dc_ac_ratio: 1.4, battery_power: 20, battery_hours: 4, ramp_penalty: 0.5}
optimize:
  objective: npv              # or npv_over_capex, lcoe
  strategy: joint             # or sequential: size first, then lay out for energy
  time_limit: 90              # seconds; without it the search stops when it has converged
  variables:                  # the turbines' positions and the PV block are always free
    n_turbines: [8, 20]
    solar_ac: [0, 80]
    battery_power: [0, 40]
    battery_hours: [1, 8]
