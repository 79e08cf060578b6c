# Elia's metered wind, solar and load of 2017, all uncertain. The files are those of elia.yaml.
study: elia-all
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
# Every fourth week that has 30 days of history.
weeks: [
  2017-02-06, 2017-03-06, 2017-04-03, 2017-05-01, 2017-05-29, 2017-06-26,
  2017-07-24, 2017-08-21, 2017-09-18, 2017-10-16, 2017-11-13, 2017-12-11
  ]
replications: 5
baselines: [perfect, deterministic, margin]
variants:
  conditional:
    error_models: [fixed, conditional, empirical]
    strategies: [tail]
    scenarios: [5]
    baselines: [margin, dense]
