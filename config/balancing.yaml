# The default week at a lead of one hour, with RTS-GMLC's turbines and its battery as balancing.
# The variant shows the same week without them. See docs/balancing.md.
study: balancing
lead_intervals: 12
balancing:
  fast_units: true
  system_batteries: true
error_models: [empirical]
strategies: [mc, tail]
scenarios: [5]
baselines: [perfect, deterministic, margin]
variants:
  none: {balancing: {fast_units: false, system_batteries: false}}
