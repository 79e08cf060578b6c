# yaml-language-server: $schema=config.schema.json
# Every setting, at its default. Edit this file, or give another with --configfile that holds
# only what differs. Paths are relative to the folder that the study is run in.

study: default                # outputs go to results/<study>/

system:
  path: null                  # a folder in the RTS-GMLC layout, a MATPOWER case, or a PyPSA network;
                              # null is RTS-GMLC
  utc_offset: null            # standard time of its series, in hours from UTC; null is -8, or 0 for PyPSA
  minimum_output: false       # hold every unit at or above its PMin
  renewable_series: false     # hydro, utility solar and rooftop solar follow their series;
                              # a PyPSA network's always do
  cost_curves: null           # average: each unit's average cost at full output; segments follows its
                              # curve. null is average, or segments where an average would mislead

wind:
  source: rts-gmlc            # the system's own series, metered, or wind-toolkit
  scale: 1.0                  # multiplies wind capacity and output
  path: null                  # a file or a folder; for metered, also a pattern such as data/*wind*.csv
  year: 2013                  # matched to the load by calendar day; metered wind and load keep their dates
  plants: {}                  # name: {bus: 12, capacity_mw: 300}, added to the system's own.
                              # The name of a PyPSA generator gives it that capacity, and needs no bus
  # For metered:
  column: null                # its heading, a part that only one heading has, or its position from 1;
                              # or {plant: column}. null takes the only column of numbers
  time: null                  # the column of the time that each value is for; null reads the headings
  time_zone: null             # of timestamps without an offset, such as America/Los_Angeles;
                              # null reads the file, or takes the system's standard time
  timestamps: null            # start or end of the interval; null reads the heading, or takes start
  unit: null                  # MW, kW, GW, MWh, kWh or GWh; null reads the heading, or takes MW
  where: {}                   # column: value; only these rows are read
  capacity_mw: null           # of what was metered, which is rescaled to the system's plants;
                              # null takes the MW as they are
  # For wind-toolkit:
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

solar:                        # any setting here, or uncertain solar, turns the system's solar on
  path: null                  # metered solar, given as wind.path is; null is the system's own
  column: null
  time: null
  time_zone: null             # null reads the file, or takes the wind's
  timestamps: null
  unit: null
  where: {}
  capacity_mw: null
  plants: {}
  scale: 1.0

load:
  path: null                  # metered load, given as wind.path is; null is the system's own
  column: null
  time: null
  time_zone: null             # null reads the file, or takes the wind's
  timestamps: null
  unit: null
  where: {}
  scale: 1.0

uncertain: [wind]             # also load and solar, in any combination
weeks: [2020-07-08]           # the first day of each simulated window
days: 7                       # the length of each window
interval_minutes: 5           # finer data are averaged; coarser data are refused
lead_intervals: 1             # an interval is dispatched on the data up to this many intervals before it
network: copper-plate         # or dc
commitment: none              # or day-ahead: one schedule of the slow units, which all cells share
decision: dispatch            # or commitment: each cell makes its own schedule; see docs/day-ahead.md
solver: auto                  # the merit order where it is exact; highs solves every interval as an LP

costs:                        # $/MWh
  loss_of_load: 1000
  excess: 100
  wind: 0
  spill: 0
  reserve: null               # for each MW held for an hour; null is the paper's model, without reserves

day_ahead:                    # for either kind of commitment
  forecast: null              # the error model behind a shared schedule, or perfect;
                              # null is the system's own day-ahead series
  decided_at_hour: 12         # of the day before, in standard time
  spinning_margin: 0.03       # of the load
  gap: 0.001                  # the relative gap at which each day's MIP stops

balancing:                    # what responds once the error is known; see docs/balancing.md
  fast_units: null            # true takes simple-cycle turbines and engines; or a list of units or fuels.
                              # null is false at a lead of up to 15 minutes, and true beyond it
  system_batteries: null      # the storage in the system's own files; null is true for PyPSA, else false
  batteries: {}               # name: {bus: 313, power_mw: 200, energy_mwh: 800, efficiency: 0.85},
                              # added to those. The copper plate needs no bus, and 0.85 is the default

error_models: [fixed]         # fixed, conditional, empirical, day-ahead, and your own
own_error_models: {}          # name: {file: mine.py, options: {}, covariates: {}}; see config/forecast.yaml
                              #   covariates: {name: {path: f.csv, column: c, of: wind}}; see config/elexon.yaml
                              # name: {path: f.csv, of: wind}, with one of:
                              #   point: column
                              #   quantiles: {0.1: column, 0.9: column}, or a pattern such as q*
                              #   members: [column, column], or a pattern such as member_*
                              #   probability: column (or members: column), with value: column
                              # A file also takes the keys of metered wind, and:
                              #   issued: the column of when each value was published, `file name`, or false
                              #   horizon: the column of hours after `issued`, in place of `time`
                              #   known_hours_ahead: without `issued`, how long before its time each value
                              #     was known. Without either, a file serves a lead of one interval only
strategies: [mc, is, bq]      # mc, is, bq, tail, lhs, sobol, reduction, historical, and your own
own_strategies: {}            # name: {file: mine.py, random: false, options: {}}; see config/own.yaml
scenarios: [5, 10, 20, 50]    # N, at most 1000
baselines: [perfect, deterministic, dense]  # and point, reserve, margin
replications: 10              # of each random strategy, at most 1000
seed: 0
trace: []                     # times, such as 2020-07-08 13:05, whose decisions are written out in full
unit_output: false            # true writes each unit's output in every interval; or list some of the weeks

is:
  defensive_share: null       # share of p mixed into q; null is 0, 0.1 on the network, 0.5 with reserves or balancing
bq:
  length_scale: null          # of the kernel in every direction, in multiples of the t's scale;
                              # null is 2 along the total error, and infinite across it
  normalise: true             # make the weights sum to 1
margin:
  quantile: null              # the probability that it dispatches on; null derives it from the costs
dense:
  scenarios: 256
conditional:
  history_days: 30            # days before each window that it, `empirical` and point forecasts learn from

figures:
  dpi: 150
  week: null                  # the window that the time plots show; null is the first

variants: {}                  # name: {settings that differ}; see config/sweep.yaml
sweep: {}                     # key: [values], such as wind.scale: [1.5, 2]; each value is a variant
