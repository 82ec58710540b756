# Find the lowest tariff for an Indian round-the-clock tender of 100 MW.
# Costs are round figures for illustration. Replace them with your own quotes.
format: 1
study: sizing
name: A round-the-clock tender in Gujarat
currency: USD
site:
  latitude: 23.54209921
  longitude: 68.54220353
  altitude: 29.9
  utc_offset: 5.5
  weather:
    - {file: data/india_good_solar_2012.csv.gz, time_zone: UTC, irradiance_timing: period_ending}
market:
  grid_limit: 150 MW
  price: 20                           # what the surplus earns on the exchange
  delivery:
    demand: 100 MW
    required_share: 80 %              # of each month's demand
    settle: month
    price: 65                         # a first guess; it steers the dispatch
    escalation: 0                     # the tariff is fixed for the whole life
    penalty: 100
wind:
  turbine: {reference: IEA_Reference_3.4MW_130, hub_height: 140}
  loss: 8 %
solar: {model: pvwatts, tracking: {gcr: 0.35}}
battery:
  charge_efficiency: 0.94
  discharge_efficiency: 0.94
  ageing: none                        # the O&M contract adds cells as they fade
costs:
  wind_turbine_cost: 700 USD/kW
  wind_civil_cost: 200 USD/kW
  wind_fixed_om: 12 USD/kW/year
  wind_variable_om: 0
  solar_module_cost: 150 USD/kW       # per kW DC
  solar_installation_cost: 250 USD/kW
  solar_inverter_cost: 40 USD/kW      # per kW AC
  solar_fixed_om: 5 USD/kW/year
  battery_energy_cost: 100 USD/kWh
  battery_power_cost: 100 USD/kW
  battery_plant_cost: 0               # included above
  battery_control_cost: 0
  battery_om: 3 USD/kWh/year
  balance_of_system_cost: 0
  grid_connection_cost: 60 USD/kW
  land_cost: 0
  land_rent: 20000                    # per km2 and year
finance:
  discount_rate: 6 %                  # real
  inflation: 3 %
  tax_rate: 25 %
  tax_losses: carry_forward
  depreciation: {straight_15: 1}
  debt: {fraction: 0.7, rate: 8.5 %, years: 18}
  target_irr: 13 %                    # of the equity, nominal
design: {n_turbines: 35, wind_density: 5, solar_ac: 400, dc_ac_ratio: 1.3, battery_power: 150, battery_hours: 9}
optimize:
  objective: break_even_price
  driver: {name: gradient_sizing, starts: 1, tolerance: 0.001}
  variables: {n_turbines: [0, 100], solar_ac: [0, 500], battery_power: [0, 200], battery_hours: [2, 12]}
  constraints: {shortfall_energy: {upper: 2000 MWh}}   # in the first year
