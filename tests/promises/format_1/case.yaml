format: 1
study: floating_wind
name: Four floating turbines
currency: USD
site:
  latitude: null
  longitude: null
  altitude: null
  utc_offset: null
  weather: []
  boundary:
    file: null
    circle: null
    center: null
    polygon:
    - [0.0, 0.0]
    - [500.0, 0.0]
    - [500.0, 900.0]
    - [0.0, 900.0]
    polygons: null
    coordinates: null
  exclusions: []
  wind_rose: null
  direction_step: null
  speed_step: null
  steady_wind: {speed: 10.0, direction: 180.0}
  water_depth: 200.0
  shore_distance: 32000.0
wind:
  air_density: null
  mean_speed: null
  shear_exponent: null
  wake: {model: jensen3d}
  turbulence_intensity: null
  min_spacing: 200.0
  turbine: {rotor_diameter: 80.0, hub_height: 80.0, curve: null, power_unit: null, rated_power: null, cut_in: 
      3.0, rated_speed: 11.5, cut_out: 25.0, efficiency: 0.5, thrust_curve: null, thrust_coefficient: null}
  loss: 0.0
costs: {turbine_cost: 1480000.0, mooring_lines: 4, anchor_cost: 140148.0, mooring_cost: 274.0, 
    installation_cost: 977620.0, substation_cost: 2000000.0, substation_power_cost: 20000.0, array_cable_cost: 
    307.0, export_cable_cost: 492.0, fixed_om: 133000.0, lease_price: 100.0, early_lease_rate: 0.02, 
    later_lease_rate: 0.04}
finance: {lifetime: 20.0}
design: {layout: null, x: null, y: null, n_turbines: 4}
optimize:
  driver:
    name: genetic
    integers: []
    feasibility_tolerance: 1e-06
    include_start: false
    coordinates: [x, y]
    min_spacing: null
    cell_size: null
    population: 100
    patience: 40
    restarts: 3
    elite_share: 0.1
    mating_share: 0.3
    crossover_share: 0.5
    mutation_rate: 0.5
    settled_share: 0.5
  seed: 0
  max_evaluations: 12
  time_limit: null
  cell_size: null
  objective: cost_per_power
