# Adds the same sweep on the wind and load of config/metered.yaml:
#   scenario-dispatch --cores 8 --configfile config/batteries.yaml config/batteries-metered.yaml
variants:
  metered: &metered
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
  metered-10-mw:
    <<: *metered
    error_models: [fixed]
    balancing: {batteries: {b: {power_mw: 10, energy_mwh: 30}}}
  metered-20-mw:
    <<: *metered
    error_models: [fixed]
    balancing: {batteries: {b: {power_mw: 20, energy_mwh: 60}}}
  metered-40-mw:
    <<: *metered
    error_models: [fixed]
    balancing: {batteries: {b: {power_mw: 40, energy_mwh: 120}}}
  metered-80-mw:
    <<: *metered
    error_models: [fixed]
    balancing: {batteries: {b: {power_mw: 80, energy_mwh: 240}}}
