# config/rivals.yaml on the wind and load of config/metered.yaml.
study: rivals-metered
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
weeks: [2013-02-12, 2013-05-13, 2013-08-12, 2013-11-11]
strategies: [mc, is, bq, tail, lhs, sobol, reduction, historical]
scenarios: [5, 20]
baselines: [perfect, deterministic, reserve]
replications: 3
variants:
  reserves: {costs: {reserve: 5}}
