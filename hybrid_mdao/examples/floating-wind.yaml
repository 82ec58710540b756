# Place floating turbines for the least cost per power, as in Sharp et al.
format: 1
study: floating_wind
name: 22 floating turbines in a 2 km square
site:
  boundary: {polygon: [[0, 0], [2000, 0], [2000, 2000], [0, 2000]]}
  steady_wind: {speed: 10, direction: 180}    # or `wind_rose: rose.csv`, or weather files
  water_depth: 200
  shore_distance: 32 km
wind:
  turbine: {rotor_diameter: 80, hub_height: 80, efficiency: 0.5, cut_in: 3, rated_speed: 11.5, cut_out: 25}
  wake: {model: jensen3d, induction: 0.314, roughness: 0.0005}
  loss: 5 %                   # availability
  min_spacing: 200
costs:
  lease_price: 100            # per MWh; 0.1 gives the source's lease, which is 1,000 times too small
design:
  n_turbines: 22              # hybrid-mdao sweep floating-wind --vary "design.n_turbines=[13, 19, 22]"
optimize:
  objective: cost_per_power
  driver: {name: pattern_search}    # or evolutionary, genetic, annealing, particle_swarm, cmaes
