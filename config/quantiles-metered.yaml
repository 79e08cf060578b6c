# config/quantiles.yaml on the wind and load of config/metered.yaml.
study: quantiles-metered
uncertain: [wind, load]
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
error_models: [conditional]
strategies: [tail]
scenarios: [5]
baselines: [margin]
margin: {quantile: 0.05}      # the cheapest of the variants choose-*
variants:
  derived: {margin: {quantile: null}}
  balanced: &balanced
    lead_intervals: 12
    balancing: {fast_units: true, system_batteries: true}
    margin: {quantile: 0.7}    # the cheapest of the variants choose-balanced-*
  balanced-derived: {<<: *balanced, margin: {quantile: null}}

  choose-2:
    weeks: &other [
      2013-01-01, 2013-02-01, 2013-03-01, 2013-04-01, 2013-05-01, 2013-06-01, 2013-07-01,
      2013-08-01, 2013-09-01, 2013-10-01, 2013-11-01, 2013-12-01
      ]
    margin: {quantile: 0.02}
  choose-3: {weeks: *other, margin: {quantile: 0.03}}
  choose-5: {weeks: *other, margin: {quantile: 0.05}}
  choose-8: {weeks: *other, margin: {quantile: 0.08}}
  choose-12: {weeks: *other, margin: {quantile: 0.12}}
  choose-balanced-40: {<<: *balanced, weeks: *other, margin: {quantile: 0.4}}
  choose-balanced-50: {<<: *balanced, weeks: *other, margin: {quantile: 0.5}}
  choose-balanced-60: {<<: *balanced, weeks: *other, margin: {quantile: 0.6}}
  choose-balanced-70: {<<: *balanced, weeks: *other, margin: {quantile: 0.7}}
  choose-balanced-80: {<<: *balanced, weeks: *other, margin: {quantile: 0.8}}
