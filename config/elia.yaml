# What Elia's own wind forecast of 2017 is worth on RTS-GMLC's units, at leads from 15 minutes to
# 4 hours. Put the files into data/elia/; see docs/own-forecast.md.
study: elia
system: {utc_offset: 1}
wind:
  source: metered
  path: data/elia/windforecast_2017.csv
  column: Realtime
  capacity_mw: 1045
load:
  path: data/elia/load_2017.csv
  column: Actual Total Load
  time_zone: Europe/Brussels
  scale: 0.55
interval_minutes: 15
# Every fourth week that has 30 days of history.
weeks: [
  2017-02-06, 2017-03-06, 2017-04-03, 2017-05-01, 2017-05-29, 2017-06-26,
  2017-07-24, 2017-08-21, 2017-09-18, 2017-10-16, 2017-11-13, 2017-12-11
  ]
error_models: [fixed, conditional, empirical, boosted, elia_band, elia_point, elia_corrected]
own_error_models:
  boosted: {file: config/boosted.py}
  elia_band:
    path: data/elia/windforecast_2017.csv
    quantiles: {0.1: MostRecentConfidence10, 0.5: MostRecentForecast, 0.9: MostRecentConfidence90}
  elia_point:
    path: data/elia/windforecast_2017.csv
    point: MostRecentForecast
  elia_corrected:
    file: config/corrected.py
    covariates:
      forecast: {path: data/elia/windforecast_2017.csv, column: MostRecentForecast, of: wind}
strategies: [tail]
scenarios: [5]
baselines: [perfect, deterministic]
variants:
  1-hour: {lead_intervals: 4}
  2-hours: {lead_intervals: 8}
  4-hours: {lead_intervals: 16}
  # The same leads, on a grid that responds.
  balanced: &balanced
    balancing: {fast_units: true, system_batteries: true}
    error_models: [conditional, empirical, elia_band, elia_point, elia_corrected]
  balanced-1-hour: {<<: *balanced, lead_intervals: 4}
  balanced-2-hours: {<<: *balanced, lead_intervals: 8}
  balanced-4-hours: {<<: *balanced, lead_intervals: 16}
