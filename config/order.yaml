# Whether the paper's order of MC, IS and BQ survives balancing, on simulated wind.
study: order
# One week of each month that has 30 days of history.
weeks: [
  2020-02-22, 2020-03-22, 2020-04-22, 2020-05-22, 2020-06-22, 2020-07-22, 2020-08-22,
  2020-09-22, 2020-10-22, 2020-11-22, 2020-12-22
  ]
scenarios: [5, 20, 50]
replications: 5
baselines: [perfect, deterministic]
variants:
  battery: {balancing: {system_batteries: true}}
  both: {balancing: {fast_units: true, system_batteries: true}}
