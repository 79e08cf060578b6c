# The paper's own case: RTS-GMLC's load with the WIND Toolkit's 2013 wind, round 25 July.
# It downloads the site table, and then about 160 sites. See docs/wind-toolkit.md.
study: wind-toolkit
wind:
  source: wind-toolkit
  path: resources/wind-toolkit
  year: 2013
  download: true
weeks: [2020-07-22]
