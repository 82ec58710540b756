# Add PV and a battery to a metered wind farm, on the connection that it already has.
# Costs are round figures for illustration. Replace them with your own quotes.
format: 1
study: sizing
name: PV and a battery at an existing wind farm
site:
  latitude: 52.7
  longitude: 4.3
  utc_offset: 1
  weather:
    - {file: data/netherlands_weather_2023.csv.gz, time_zone: UTC, irradiance_timing: period_beginning}
generators:
  farm:
    output: {file: data/made_up_wind_farm_2023.csv.gz, time_zone: UTC}
    size: 60 MW
    existing: true                    # so NPV, IRR and CAPEX are those of the addition
market:
  grid_limit: 55 MW
  price: {file: data/netherlands_prices_2023.csv.gz, time_zone: UTC}
solar: {model: pvwatts}
battery:
  charge_efficiency: 0.94
  discharge_efficiency: 0.94
  ageing: none                        # the O&M contract adds cells as they fade
  cycling_cost: 5 EUR/MWh
costs:
  solar_module_cost: 130 EUR/kW       # per kW DC
  solar_installation_cost: 400 EUR/kW
  solar_inverter_cost: 60 EUR/kW      # per kW AC
  solar_fixed_om: 13 EUR/kW/year
  battery_energy_cost: 130 EUR/kWh
  battery_power_cost: 150 EUR/kW
  battery_plant_cost: 0               # included above
  battery_control_cost: 0
  battery_om: 3 EUR/kWh/year
  land_cost: 0
  land_rent: 300000                   # per km2 and year
finance:
  discount_rate: 5 %                  # real
  inflation: 2 %
  tax_rate: 25 %
  depreciation: {straight_15: 1}
design: {solar_ac: 40, tilt: 25, azimuth: 180, dc_ac_ratio: 1.3, battery_power: 20, battery_hours: 3}
optimize:
  objective: npv
  variables: {solar_ac: [0, 150], battery_power: [0, 60], battery_hours: [1, 8]}
