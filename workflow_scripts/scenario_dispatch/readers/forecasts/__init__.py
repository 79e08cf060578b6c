"""Reads forecasts and covariates from files and frames, with the reader of metered data.

1. `layouts` finds the columns of the values, and `long_rows` joins the rows of one time.
2. `sheet` gives each sheet's values with their times.
3. With times of issue, `issued_rows` converts the clocks, and `archive` chooses each interval's
   issue. Without them, `plain` makes a series as for metered data.
4. `reading` maps the result to the study's scale and dates.
"""
