# config/order.yaml on the wind and load of config/metered.yaml.
study: order-metered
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
weeks: [
  2013-01-15, 2013-02-15, 2013-03-15, 2013-04-15, 2013-05-15, 2013-06-15, 2013-07-15,
  2013-08-15, 2013-09-15, 2013-10-15, 2013-11-15, 2013-12-15
  ]
scenarios: [5, 20, 50]
replications: 5
baselines: [perfect, deterministic]
variants:
  battery: {balancing: {system_batteries: true}}
  both: {balancing: {fast_units: true, system_batteries: true}}
