# Scenarios against plain reserve margins, in every fourth week of BPA's metered 2013.
study: reserves-metered
wind:
  source: metered
  path: data/bpa
  column: SCADA 79687
  time_zone: America/Los_Angeles
  capacity_mw: 4600
load:
  path: data/bpa
  column: SCADA 45583
  scale: 0.8
weeks: [
  2013-01-08, 2013-02-05, 2013-03-05, 2013-04-02, 2013-04-30, 2013-05-28, 2013-06-26,
  2013-07-24, 2013-08-21, 2013-09-18, 2013-10-16, 2013-11-13, 2013-12-11
  ]
costs: {reserve: 5}
error_models: [fixed, empirical]
strategies: [bq]
scenarios: [50]
baselines: [perfect, reserve]
variants:
  tail: {error_models: [fixed, conditional, empirical], strategies: [tail], scenarios: [5]}
