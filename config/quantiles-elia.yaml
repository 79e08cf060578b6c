# config/quantiles.yaml on the wind, solar and load of config/elia-all.yaml.
study: quantiles-elia
uncertain: [wind, solar, load]
system: {utc_offset: 1}
wind:
  source: metered
  path: data/elia/windforecast_2017.csv
  column: Realtime
  capacity_mw: 1045
solar:
  path: data/elia/solarforecast_limburg_2017.csv
  column: RealTime
  time_zone: UTC
  capacity_mw: 460.1
load:
  path: data/elia/load_2017.csv
  column: Actual Total Load
  time_zone: Europe/Brussels
  scale: 0.55
interval_minutes: 15
weeks: [
  2017-02-06, 2017-03-06, 2017-04-03, 2017-05-01, 2017-05-29, 2017-06-26, 2017-07-24,
  2017-08-21, 2017-09-18, 2017-10-16, 2017-11-13, 2017-12-11
  ]
error_models: [conditional]
strategies: [tail]
scenarios: [5]
baselines: [margin]
margin: {quantile: 0.03}      # the cheapest of the variants choose-*
variants:
  derived: {margin: {quantile: null}}
  balanced: &balanced
    lead_intervals: 4
    balancing: {fast_units: true, system_batteries: true}
    margin: {quantile: 0.7}    # the cheapest of the variants choose-balanced-*
  balanced-derived: {<<: *balanced, margin: {quantile: null}}

  choose-2:
    weeks: &other [
      2017-02-20, 2017-03-20, 2017-04-17, 2017-05-15, 2017-06-12, 2017-07-10, 2017-08-07,
      2017-09-04, 2017-10-02, 2017-10-30, 2017-11-27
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
