# A forecast of your own, priced beside the built-in ones. See docs/own-forecast.md.
study: forecast
error_models: [fixed, conditional, empirical, boosted]
own_error_models:
  boosted:
    file: config/boosted.py
    options: {trees: 60}
strategies: [tail]
scenarios: [5]
baselines: [perfect, deterministic, margin, dense]
