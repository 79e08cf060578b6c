# What Elia's own wind forecasts of 2017 are worth on RTS-GMLC's units, at leads from 15 minutes to
# 4 hours. Put the files into data/elia/; see docs/forecast-files.md.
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
balancing: {fast_units: true}
error_models: [conditional, empirical, boosted, day_band, day_point, day_corrected, week_point]
own_error_models:
  boosted: {file: config/boosted.py}
  # Elia's last day-ahead forecast comes at 18:00, which is six hours before the day begins.
  day_band:
    path: data/elia/windforecast_2017.csv
    quantiles: {0.1: DayAheadConfidence10, 0.5: DayAheadForecast, 0.9: DayAheadConfidence90}
    known_hours_ahead: 6
  day_point:
    path: data/elia/windforecast_2017.csv
    point: DayAheadForecast
    known_hours_ahead: 6
  day_corrected:
    file: config/corrected.py
    covariates:
      forecast:
        path: data/elia/windforecast_2017.csv
        column: DayAheadForecast
        of: wind
        known_hours_ahead: 6
  week_point:
    path: data/elia/windforecast_2017.csv
    point: WeekAheadForecast
    known_hours_ahead: 24
strategies: [tail]
scenarios: [5]
baselines: [perfect, deterministic, point]
variants:
  1-hour: {lead_intervals: 4}
  2-hours: {lead_intervals: 8}
  4-hours: {lead_intervals: 16}
  # On a grid that cannot respond.
  4-hours-unbalanced:
    lead_intervals: 16
    balancing: {fast_units: false}
    error_models: [conditional, day_band]
