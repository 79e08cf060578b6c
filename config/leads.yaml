# The lead at which a weather forecast overtakes persistence, on RTS-GMLC's simulated wind.
# `empirical` is persistence and `day-ahead` the system's own forecast, each with the spread of its
# past errors. It needs no download. See docs/own-forecast.md.
study: leads
weeks: [2020-02-08, 2020-05-08, 2020-08-08, 2020-11-08]   # one in each season
balancing: {fast_units: true}   # at every lead, so that the leads can be compared
error_models: [empirical, day-ahead]
strategies: [tail]
scenarios: [5]
baselines: [perfect, deterministic]
variants:
  1-hour: {lead_intervals: 12}
  2-hours: {lead_intervals: 24}
  4-hours: {lead_intervals: 48}
  8-hours: {lead_intervals: 96}
  1-day: {lead_intervals: 288}
