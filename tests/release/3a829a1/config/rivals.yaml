# All eight strategies on a week of each season, without and with reserves.
study: rivals
weeks: [2020-02-12, 2020-05-13, 2020-08-12, 2020-11-11]
strategies: [mc, is, bq, tail, lhs, sobol, reduction, historical]
scenarios: [5, 20]
baselines: [perfect, deterministic, reserve]
replications: 3
variants:
  reserves: {costs: {reserve: 5}}
