# Whether five scenarios beat the best single quantile, with uncertain wind and load, on simulated
# data. The quantile is chosen on other weeks, without balancing and with it.
study: quantiles
uncertain: [wind, load]
weeks: [
  2020-02-22, 2020-03-22, 2020-04-22, 2020-05-22, 2020-06-22, 2020-07-22, 2020-08-22,
  2020-09-22, 2020-10-22, 2020-11-22, 2020-12-22
  ]
error_models: [conditional]
strategies: [tail]
scenarios: [5]
baselines: [margin]
margin: {quantile: 0.03}      # the cheapest of the variants choose-*
variants:
  derived: {margin: {quantile: null}}
  balanced: &balanced
    lead_intervals: 12
    balancing: {fast_units: true, system_batteries: true}
    margin: {quantile: 0.6}    # the cheapest of the variants choose-balanced-*
  balanced-derived: {<<: *balanced, margin: {quantile: null}}

  choose-2:
    weeks: &other [
      2020-02-08, 2020-03-08, 2020-04-08, 2020-05-08, 2020-06-08, 2020-07-08, 2020-08-08,
      2020-09-08, 2020-10-08, 2020-11-08, 2020-12-08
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
