# The conditional model and `tail` over the year, as variants that reuse the year study's runs:
#   scenario-dispatch --cores 8 --configfile config/year.yaml config/year-conditional.yaml
variants:
  # The paper's cells, on the weeks that have 30 days of history.
  paper:
    weeks: &all [
      2020-02-05, 2020-02-12, 2020-02-19, 2020-02-26, 2020-03-04, 2020-03-11, 2020-03-18,
      2020-03-25, 2020-04-01, 2020-04-08, 2020-04-15, 2020-04-22, 2020-04-29, 2020-05-06,
      2020-05-13, 2020-05-20, 2020-05-27, 2020-06-03, 2020-06-10, 2020-06-17, 2020-06-24,
      2020-07-01, 2020-07-08, 2020-07-15, 2020-07-22, 2020-07-29, 2020-08-05, 2020-08-12,
      2020-08-19, 2020-08-26, 2020-09-02, 2020-09-09, 2020-09-16, 2020-09-23, 2020-09-30,
      2020-10-07, 2020-10-14, 2020-10-21, 2020-10-28, 2020-11-04, 2020-11-11, 2020-11-18,
      2020-11-25, 2020-12-02, 2020-12-09, 2020-12-16, 2020-12-23
      ]
  paper-february-june:
    weeks: &first [
      2020-02-05, 2020-02-12, 2020-02-19, 2020-02-26, 2020-03-04, 2020-03-11, 2020-03-18,
      2020-03-25, 2020-04-01, 2020-04-08, 2020-04-15, 2020-04-22, 2020-04-29, 2020-05-06,
      2020-05-13, 2020-05-20, 2020-05-27, 2020-06-03, 2020-06-10, 2020-06-17, 2020-06-24
      ]
  paper-july-december:
    weeks: &second [
      2020-07-01, 2020-07-08, 2020-07-15, 2020-07-22, 2020-07-29, 2020-08-05, 2020-08-12,
      2020-08-19, 2020-08-26, 2020-09-02, 2020-09-09, 2020-09-16, 2020-09-23, 2020-09-30,
      2020-10-07, 2020-10-14, 2020-10-21, 2020-10-28, 2020-11-04, 2020-11-11, 2020-11-18,
      2020-11-25, 2020-12-02, 2020-12-09, 2020-12-16, 2020-12-23
      ]

  # The model's form was chosen on January to June; July to December played no part in that.
  conditional: &conditional
    weeks: *all
    error_models: [fixed, conditional]
    strategies: [mc, tail]
    scenarios: [5]
    baselines: [perfect, margin]
  conditional-february-june: {<<: *conditional, weeks: *first}
  conditional-july-december: {<<: *conditional, weeks: *second}

  # No error model at all: a low quantile of the last six hours' errors.
  recent:
    weeks: *all
    strategies: [recent]
    own_strategies: {recent: {file: config/recent.py}}
    scenarios: [5]
    baselines: [perfect]

  # `tail` against `dense`, with the fixed model.
  tail-1000: &tail
    strategies: [tail]
    scenarios: [5]
    baselines: [dense]
  tail-300: {<<: *tail, costs: {loss_of_load: 300}}
  tail-10000: {<<: *tail, costs: {loss_of_load: 10000}}
