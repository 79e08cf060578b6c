# `tail` against `dense` at three reserve prices, in the second week of each month.
study: reserve-prices
weeks: [
  2020-01-08, 2020-02-08, 2020-03-08, 2020-04-08, 2020-05-08, 2020-06-08,
  2020-07-08, 2020-08-08, 2020-09-08, 2020-10-08, 2020-11-08, 2020-12-08
  ]
costs: {reserve: 5}
strategies: [tail]
scenarios: [5]
baselines: [dense]
variants:
  price-1: {costs: {reserve: 1}}
  price-15: {costs: {reserve: 15}}
