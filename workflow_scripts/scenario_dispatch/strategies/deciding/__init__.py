"""The deciding quantile: the chance of a shortfall at which one more MW stops paying.

It is derived here and nowhere else. Strategies, scores and tables ask `in_interval` for that of one
interval, and `in_window` for a window's mean. Both rest on `at_cost`, which is the closed form for
one unit, or with balancing on `trade_off`. `on_network` finds the outcome that takes its place
where balancing meets full lines.
"""
