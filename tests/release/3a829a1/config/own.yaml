# A strategy of your own, beside two of the built-in ones. See docs/own-strategy.md.
study: own
days: 2
scenarios: [5, 20]
strategies: [mc, bq, recent]
own_strategies:
  recent:
    file: config/recent.py
    options: {hours: 6}
