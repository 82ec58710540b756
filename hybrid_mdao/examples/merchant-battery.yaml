# Size a battery that trades on the Dutch day-ahead market, financed with debt.
# Costs are round figures for illustration. Replace them with your own quotes.
format: 1
study: sizing
name: A merchant battery on a 50 MW connection
site: {utc_offset: 1}                 # it needs no weather
market:
  grid_limit: 50 MW
  import_limit: 50 MW
  import_fee: 3 EUR/MWh
  price: {file: data/netherlands_prices_2023.csv.gz, time_zone: UTC}
  forecast: {price: yesterday}        # a simple forecast, to show what perfect foresight is worth
battery:
  charge_efficiency: 0.94
  discharge_efficiency: 0.94
  ageing: {cycles: 8000, years: 20, end_health: 0.7}
  cycling_cost: 8 EUR/MWh             # skips the cycles that earn less than their wear
costs:
  battery_energy_cost: 130 EUR/kWh
  battery_power_cost: 150 EUR/kW
  battery_plant_cost: 0               # included above
  battery_control_cost: 0
  battery_om: 3 EUR/kWh/year
  battery_price_decline: 3 %
  balance_of_system_cost: 0
  grid_connection_cost: 50 EUR/kW
finance:
  lifetime: 20
  discount_rate: 5 %                  # real
  equity_rate: 8 %
  inflation: 2 %
  tax_rate: 25 %
  tax_losses: carry_forward
  depreciation: {straight_10: 1}
  investment_credit: 10 %
  debt: {dscr: 1.8, max_fraction: 0.6, rate: 6 %, years: 12}
design: {battery_power: 40, battery_hours: 2}
optimize:
  objective: equity_npv
  variables: {battery_power: [0, 100], battery_hours: [1, 8]}
