# The strategies on the DC network, in twelve weeks spread over the year. They leave out the days on
# which `tail` was developed: two each from 1 February, 12 March, 3 June and 14 November.
study: congestion
network: dc
weeks: [
  2020-02-05, 2020-03-04, 2020-04-01, 2020-04-29, 2020-05-27, 2020-06-24,
  2020-07-22, 2020-08-19, 2020-09-16, 2020-10-14, 2020-11-18, 2020-12-16
  ]
error_models: [conditional]
strategies: [mc, is, bq, tail]
scenarios: [5, 10]
replications: 1
baselines: [perfect, margin, dense]
