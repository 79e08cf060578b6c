# How many MW of battery save as much as the conditional model does over the fixed one, on simulated
# wind. Each battery lasts three hours at 85%, as RTS-GMLC's own does.
study: batteries
weeks: [
  2020-02-22, 2020-03-22, 2020-04-22, 2020-05-22, 2020-06-22, 2020-07-22, 2020-08-22,
  2020-09-22, 2020-10-22, 2020-11-22, 2020-12-22
  ]
error_models: [fixed, conditional]
strategies: [tail]
scenarios: [5]
baselines: [perfect, deterministic]
variants:
  10-mw: {error_models: [fixed], balancing: {batteries: {b: {power_mw: 10, energy_mwh: 30}}}}
  20-mw: {error_models: [fixed], balancing: {batteries: {b: {power_mw: 20, energy_mwh: 60}}}}
  40-mw: {error_models: [fixed], balancing: {batteries: {b: {power_mw: 40, energy_mwh: 120}}}}
  80-mw: {error_models: [fixed], balancing: {batteries: {b: {power_mw: 80, energy_mwh: 240}}}}
