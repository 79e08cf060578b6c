# `tail` against `dense` with fast units, at three leads, on simulated wind. Its form with balancing
# was developed on the weeks from 8 July and from 12 November, which are not among these.
study: tail-balanced
weeks: [
  2020-02-22, 2020-03-22, 2020-04-22, 2020-05-22, 2020-06-22, 2020-07-22, 2020-08-22,
  2020-09-22, 2020-10-22, 2020-11-22, 2020-12-22
  ]
balancing: {fast_units: true}
error_models: [empirical]
strategies: [tail]
scenarios: [5]
baselines: [perfect, deterministic, dense]
variants:
  1-hour: {lead_intervals: 12}
  4-hours: {lead_intervals: 48}
  # On the network, where lines are full in these weeks. `dense` is slow there.
  network:
    network: dc
    interval_minutes: 15
    lead_intervals: 4
    weeks: [2020-03-22, 2020-06-22, 2020-10-22, 2020-12-22]
    days: 2
