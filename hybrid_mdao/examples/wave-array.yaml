# Place heaving wave energy converters so that they help each other, as in Sharp et al.
format: 1
study: wave_array
name: Ten heaving cylinders in a 60 m square
site:
  boundary: {polygon: [[0, 0], [60, 0], [60, 60], [0, 60]]}
  water_depth: 8
  sea_state: {significant_height: 2, modal_frequency: 0.2, direction: 270}    # or `sea_table: seas.csv`
wave:
  radius: 1
  draft: 1
  pto_damping: 7533.75        # N s/m
  min_spacing: 6
design:
  n_devices: 10
optimize:
  objective: cost_per_power
  cell_size: 6
  driver: {name: genetic}     # or evolutionary, annealing, particle_swarm, pattern_search
