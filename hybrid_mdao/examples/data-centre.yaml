# Supply a 60 MW data centre through a 30 MW connection, with wind, PV, a battery and gas engines.
# Costs are round figures for illustration. Replace them with your own quotes.
format: 1
study: sizing
name: A data centre on a weak grid
site:
  latitude: 52.7
  longitude: 4.3
  utc_offset: 1
  weather:
    - {file: data/netherlands_weather_2023.csv.gz, time_zone: UTC, irradiance_timing: period_beginning}
loads:
  campus: {demand: 60 MW, unserved_cost: 3000 EUR/MWh}
generators:
  gas: {profile: 1, capex: 900 EUR/kW, fixed_om: 20 EUR/kW/year, variable_om: 170 EUR/MWh}
market:
  grid_limit: 30 MW
  import_limit: 30 MW
  import_fee: 15 EUR/MWh
  price: {file: data/netherlands_prices_2023.csv.gz, time_zone: UTC}
wind:
  turbine: {reference: 2020ATB_NREL_Reference_5.5MW_175, hub_height: 120}
  mean_speed: {speed: 7.5, height: 100}   # the weather file is for a windier place at sea
  loss: 8 %
solar: {model: pvwatts}
battery:
  charge_efficiency: 0.94
  discharge_efficiency: 0.94
  ageing: none                        # the O&M contract adds cells as they fade
  cycling_cost: 5 EUR/MWh
  temperature: 20                     # degC; the container is heated and cooled
costs:
  wind_turbine_cost: 1100 EUR/kW
  wind_civil_cost: 400 EUR/kW
  wind_fixed_om: 35 EUR/kW/year
  wind_variable_om: 0
  solar_module_cost: 130 EUR/kW       # per kW DC
  solar_installation_cost: 400 EUR/kW
  solar_inverter_cost: 60 EUR/kW      # per kW AC
  solar_fixed_om: 13 EUR/kW/year
  battery_energy_cost: 130 EUR/kWh
  battery_power_cost: 150 EUR/kW
  battery_plant_cost: 0               # included above
  battery_control_cost: 0
  battery_om: 3 EUR/kWh/year
  balance_of_system_cost: 0
  grid_connection_cost: 100 EUR/kW
  land_cost: 0
  land_rent: 30000                    # per km2 and year
finance: {discount_rate: 6 %, inflation: 2 %, tax_rate: 0}
design: {n_turbines: 18, wind_density: 6, solar_ac: 70, tilt: 25, azimuth: 180, dc_ac_ratio: 1.3,
         battery_power: 25, battery_hours: 4, gas_size: 25}
optimize:
  objective: npv                      # the load has no value here, so this is the lowest cost of supply
  driver: {name: gradient_sizing, starts: 1, tolerance: 0.001}
  variables: {n_turbines: [0, 50], solar_ac: [0, 250], battery_power: [0, 100], gas_size: [0, 60]}
