# The default week with reserves and a day-ahead commitment, beside reserves alone and the paper's
# model. See docs/results.md.
study: operations
costs: {reserve: 5}
commitment: day-ahead
strategies: [mc, is, bq, tail]
baselines: [perfect, deterministic, reserve, dense]
replications: 5
variants:
  reserves: {commitment: none}
  paper: {commitment: none, costs: {reserve: null}}
