# What the British operator's wind forecast is worth on RTS-GMLC's units, at leads from half an hour
# to a day. It is an archive of about eight issues a day. Put Elexon's FUELHH and WINDFOR for
# January 2024 into data/elexon/; see docs/forecast-files.md.
study: elexon
system: {utc_offset: 0}
wind:
  source: metered
  path: data/elexon/fuelhh.csv
  column: generation
  capacity_mw: 22000
  year: 2024
interval_minutes: 30
weeks: [2020-01-24]           # 24 to 30 January 2024, matched to RTS-GMLC's load
balancing: {fast_units: true}
conditional: {history_days: 21}
error_models: [conditional, empirical, operator, blended]
own_error_models:
  operator:
    path: data/elexon/windfor.csv
    point: generation
  blended:
    file: config/corrected.py
    options: {days: 21}
    covariates:
      forecast: {path: data/elexon/windfor.csv, column: generation, of: wind}
strategies: [tail]
scenarios: [5]
baselines: [perfect, deterministic]
variants:
  1-hour: {lead_intervals: 2}
  2-hours: {lead_intervals: 4}
  4-hours: {lead_intervals: 8}
  8-hours: {lead_intervals: 16}
  12-hours: {lead_intervals: 24}
  1-day: {lead_intervals: 48}
