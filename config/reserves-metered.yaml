# Scenarios against plain reserve margins, in every fourth week of BPA's metered 2013.
#   scenario-dispatch --cores 8 --configfile config/metered.yaml config/reserves-metered.yaml
study: reserves-metered
weeks: [
  2013-01-08, 2013-02-05, 2013-03-05, 2013-04-02, 2013-04-30, 2013-05-28, 2013-06-26,
  2013-07-24, 2013-08-21, 2013-09-18, 2013-10-16, 2013-11-13, 2013-12-11
  ]
costs: {reserve: 5}
error_models: [fixed, empirical]
strategies: [bq]
scenarios: [50]
baselines: [perfect, reserve]
figures: {week: null}
variants:
  tail: {error_models: [fixed, conditional, empirical], strategies: [tail], scenarios: [5]}
