# yaml-language-server: $schema=config.schema.json
# Every setting, at its default. Edit this file, or give another with --configfile that holds
# only what differs. Paths are relative to the folder that the study is run in.

study: default                # outputs go to results/<study>/

system:
  path: null                  # a folder in the RTS-GMLC layout; null is the packaged RTS-GMLC
  utc_offset: -8              # standard time of its series, in hours from UTC
  minimum_output: false       # hold every unit at or above its PMin
  renewable_series: false     # hydro, utility solar and rooftop solar follow their series

wind:
  source: rts-gmlc            # the system's own series, or wind-toolkit
  scale: 1.0                  # multiplies wind capacity and output
  # The rest of this section is for wind-toolkit.
  path: null                  # a folder of raw files, or one file
  year: 2013                  # laid on the load's year by calendar day
  site_table: null            # wtk_site_metadata.csv; null looks for it under `path`
  site_capacity_mw: 16        # where no table gives it
  power_curve: iec2           # iec1, iec2, iec3 or offshore, where no table gives it
  wake_factor: 0.95           # multiplies wind speed before the power curve
  utc_offset: null            # of files that name no time zone; null takes the system's, and warns
  far_km: 100                 # warn of sites farther than this from their plant
  download: false             # fetch the site table and the chosen sites into `path`
  site_table_url: https://data.nlr.gov/system/files/54/wtk_site_metadata.csv
  # {site} is the site's ID, and {folder} the ID // 500.
  site_url: https://nrel-pds-wtk.s3.amazonaws.com/wtk-techno-economic/pywtk-data/met_data/{folder}/{site}.nc

weeks: [2020-07-08]           # the first day of each simulated window
days: 7                       # the length of each window
interval_minutes: 5           # finer data are averaged; coarser data are refused
network: copper-plate         # or dc

costs:                        # $/MWh
  loss_of_load: 1000
  excess: 100
  wind: 0
  spill: 0

error_models: [fixed]         # fixed, conditional
strategies: [mc, is, bq]      # mc, is, bq, tail
scenarios: [5, 10, 20, 50]    # N, at most 1000
baselines: [perfect, deterministic, dense]  # and reserve
replications: 10              # of mc and is, at most 1000
seed: 0

is:
  defensive_share: null       # share of p mixed into q; null is 0, or 0.1 on the network
bq:
  length_scale: 2.0           # of the kernel, in multiples of the t's scale
  normalise: true             # make the weights sum to 1
dense:
  scenarios: 256
conditional:
  history_days: 30            # it is fitted on this many days before each window

figures:
  dpi: 150
  week: null                  # the window that the time plots show; null is the first

variants: {}                  # name: {settings that differ}; see config/sweep.yaml
