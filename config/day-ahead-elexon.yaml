# What the British operator's wind forecast is worth through the commitment of RTS-GMLC's units.
# Put Elexon's FUELHH and WINDFOR for January 2024 into data/elexon/; see docs/forecast-files.md.
study: day-ahead-elexon
decision: commitment
system: {utc_offset: 0}
wind:
  source: metered
  path: data/elexon/fuelhh.csv
  column: generation
  capacity_mw: 22000
  year: 2024
interval_minutes: 30
# Of 2024, matched to RTS-GMLC's load. They leave out 23 January, when the meter read 0 for an hour.
weeks: [2020-01-09, 2020-01-16, 2020-01-24]
error_models: [empirical, operator]
own_error_models:
  operator:
    path: data/elexon/windfor.csv
    point: generation
strategies: [tail]
scenarios: [5]
baselines: [perfect, deterministic, point, margin]
margin: {quantile: 0.5}
variants:
  # Other single quantiles.
  q40: {error_models: [operator], margin: {quantile: 0.4}}
  q30: {error_models: [operator], margin: {quantile: 0.3}}
  q20: {error_models: [operator], margin: {quantile: 0.2}}
  with-23-january: {weeks: [2020-01-10, 2020-01-17, 2020-01-24], baselines: [perfect]}
