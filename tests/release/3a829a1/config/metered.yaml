# The Bonneville Power Administration's metered wind and load of 2013, on RTS-GMLC's units.
# Put its files for 2012 and 2013 into data/bpa/; see docs/metered.md.
study: metered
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
# Every day but 25 June, which has a gap of three hours.
weeks: [
  2013-01-01, 2013-01-08, 2013-01-15, 2013-01-22, 2013-01-29, 2013-02-05, 2013-02-12, 2013-02-19,
  2013-02-26, 2013-03-05, 2013-03-12, 2013-03-19, 2013-03-26, 2013-04-02, 2013-04-09, 2013-04-16,
  2013-04-23, 2013-04-30, 2013-05-07, 2013-05-14, 2013-05-21, 2013-05-28, 2013-06-04, 2013-06-11,
  2013-06-18, 2013-06-26, 2013-07-03, 2013-07-10, 2013-07-17, 2013-07-24, 2013-07-31, 2013-08-07,
  2013-08-14, 2013-08-21, 2013-08-28, 2013-09-04, 2013-09-11, 2013-09-18, 2013-09-25, 2013-10-02,
  2013-10-09, 2013-10-16, 2013-10-23, 2013-10-30, 2013-11-06, 2013-11-13, 2013-11-20, 2013-11-27,
  2013-12-04, 2013-12-11, 2013-12-18, 2013-12-25
  ]
error_models: [fixed, conditional]
strategies: [mc, is, bq, tail]
baselines: [perfect, deterministic, reserve, margin, dense]
figures:
  week: 2013-07-10
