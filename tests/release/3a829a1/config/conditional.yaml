# Both error models with all four strategies, on the default week.
study: conditional
error_models: [fixed, conditional]
strategies: [mc, is, bq, tail]
baselines: [perfect, deterministic, reserve, margin, dense]
