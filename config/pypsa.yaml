# Nigeria, from a public run of PyPSA-Earth 0.2.1, with 3,200 MW of wind built. Its wind and load are
# simulated. Put the network at the path below, and install the extra `pypsa`. See docs/pypsa.md.
study: pypsa
system: {path: data/elec_s_10_ec.nc}
network: dc
interval_minutes: 60
wind:
  plants:
    NG0 0 onwind: {capacity_mw: 1000}
    NG0 1 onwind: {capacity_mw: 1000}
    NG0 8 onwind: {capacity_mw: 1000}
    NG1 0 onwind: {capacity_mw: 200}
# The first Monday of each month that has 30 days of history.
weeks: [2018-02-05, 2018-03-05, 2018-04-02, 2018-05-07, 2018-06-04, 2018-07-02,
        2018-08-06, 2018-09-03, 2018-10-01, 2018-11-05, 2018-12-03]
balancing: {fast_units: true}
error_models: [fixed, conditional]
strategies: [tail]
scenarios: [5]
variants:
  plate: {network: copper-plate}
