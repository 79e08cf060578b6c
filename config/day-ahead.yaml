# What RTS-GMLC's own day-ahead wind forecast is worth through the commitment, in a week of each
# month. `deterministic` is persistence, and `empirical` adds the spread of its past errors.
# See docs/day-ahead.md.
study: day-ahead
decision: commitment
interval_minutes: 60
weeks: [
  2020-01-08, 2020-02-08, 2020-03-08, 2020-04-08, 2020-05-08, 2020-06-08,
  2020-07-08, 2020-08-08, 2020-09-08, 2020-10-08, 2020-11-08, 2020-12-08
  ]
error_models: [empirical, day-ahead]
strategies: [tail]
scenarios: [5]
baselines: [perfect, deterministic, point, margin]
margin: {quantile: 0.5}
variants:
  # Other single quantiles, and random scenarios.
  q40: {error_models: [day-ahead], margin: {quantile: 0.4}}
  q30: {error_models: [day-ahead], margin: {quantile: 0.3}}
  q20: {error_models: [day-ahead], margin: {quantile: 0.2}}
  mc: {error_models: [day-ahead], strategies: [mc, tail], replications: 3}
