# The default week on the DC network, beside the same cells on the copper plate.
study: network
network: dc
strategies: [mc, is, bq, tail]
baselines: [perfect, deterministic, reserve, dense]
replications: 3
variants:
  copper-plate: {network: copper-plate}
