# Choose turbines, their positions, PV and a battery on a lease with a wetland, a road and houses.
format: 1
study: codesign
name: A greenfield plant in Tamil Nadu
currency: USD
site:                                 # made up; each outline may also be a file from your GIS
  latitude: 8.334293917               # of the point (0, 0)
  longitude: 77.50022583
  altitude: 679.8
  utc_offset: 5.5
  weather:
    - {file: data/india_good_wind_2012.csv.gz, time_zone: UTC, irradiance_timing: period_ending}
  direction_step: 5
  boundary: {polygon: [[0, 0], [3000, -200], [3400, 1300], [2500, 2500], [200, 2300]]}
  exclusions:                         # the map shows each by the name of its feature or file
    - data/wetland.csv
    - {file: data/road.csv, table_of: lines, buffer: 150, applies_to: [wind]}
    - {file: data/road.csv, table_of: lines, buffer: 20, applies_to: [solar]}
  dwellings:
    points: [[-350, 1500], [3400, 2200], [1600, -600]]
    setback: 500
    noise: {limit: 43}                # dB(A)
  substation: [1600, 900]
market:
  grid_limit: 45 MW
  price: {time_of_day: {"00:00": 62, "09:00": 55, "17:00": 150, "21:00": 62}}
wind:
  turbine: {reference: IEA_Reference_3.4MW_130, sound_power: data/made_up_sound_power.csv}
  mean_speed: {speed: 7.8, height: 100}
  loss: 7 %
  min_spacing: 390
  edge_setback: 65                    # so that no blade passes over the boundary
solar: {model: pvwatts, setback: 150, layout: fields}
battery:
  charge_efficiency: 0.93
  discharge_efficiency: 0.93
  ageing: none                        # the default O&M pays for cells as they fade
costs: {defaults: atb_2025}           # NREL's present-day costs, in USD
finance: {discount_rate: 5 %, inflation: 2 %, tax_rate: 25 %, depreciation: {straight_15: 1}}
design: {n_turbines: 10, solar_ac: 15, dc_ac_ratio: 1.3, tilt: 10, battery_power: 5, battery_hours: 4}
optimize:
  objective: npv
  time_limit: 90                      # seconds
  variables: {n_turbines: [4, 20], solar_ac: [0, 50], battery_power: [0, 30]}
