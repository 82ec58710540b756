# Lay out reference turbines beside an older farm, and compare wake models.
format: 1
study: wind_layout
name: New turbines beside an older farm in Tamil Nadu
site:
  boundary:                   # made up, as is the older farm
    polygon: [[0, 0], [3000, -200], [3400, 1500], [2200, 2400], [200, 2100]]
  neighbours:                 # or {layout: file.csv, turbine: ...}
    - turbine: older
      x: [-500, -520, -480, -450, -1100, -1120, -1080, -1050]
      y: [300, 700, 1100, 1500, 400, 800, 1200, 1600]
  latitude: 8.334293917
  longitude: 77.50022583
  altitude: 679.8
  weather:
    - file: data/india_good_wind_2012.csv.gz
      time_zone: UTC
      irradiance_timing: period_ending
wind:
  turbines:                   # `hybrid-mdao check turbines` lists the names. For your own, write {file: my.wtg}
    new: IEA_Reference_3.4MW_130
    older: {reference: VestasV82_1.65MW_82, hub_height: 78}
  wake: {model: bastankhah2016}
  compare_wakes: [bastankhah2014, turbopark]
  turbulence_intensity: 0.1
  min_spacing: 390
  loss: 5 %
design:
  turbine: new
  n_turbines: 12
  # What `evaluate` scores. `run` needs no layout.
  x: [300, 1100, 1900, 2700, 400, 1200, 2000, 2800, 400, 1100, 1800, 2500]
  y: [200, 200, 200, 200, 1000, 1000, 1000, 1000, 1800, 1800, 1800, 1800]
optimize:
  objective: aep
  time_limit: 60
