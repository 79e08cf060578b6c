baselines:
- perfect
- deterministic
bq:
  length_scale: 2.0
  normalise: true
conditional:
  history_days: 30
costs:
  excess: 100.0
  loss_of_load: 1000.0
  spill: 0.0
  wind: 0.0
days: 1
dense:
  scenarios: 256
error_models:
- fixed
figures:
  dpi: 50
  week: null
interval_minutes: 15
is:
  defensive_share: null
network: copper-plate
replications: 2
scenarios:
- 3
seed: 0
strategies:
- mc
- bq
study: stored
system:
  minimum_output: false
  path: null
  renewable_series: false
  utc_offset: -8.0
variants: {}
weeks:
- '2020-07-08'
wind:
  download: false
  far_km: 100.0
  path: null
  power_curve: iec2
  scale: 1.0
  site_capacity_mw: 16.0
  site_table: null
  site_table_url: https://data.nlr.gov/system/files/54/wtk_site_metadata.csv
  site_url: https://nrel-pds-wtk.s3.amazonaws.com/wtk-techno-economic/pywtk-data/met_data/{folder}/{site}.nc
  source: rts-gmlc
  utc_offset: null
  wake_factor: 0.95
  year: 2013
