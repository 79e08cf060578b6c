"""How often the interval over days, from a few days, covers the mean of a year's study.

Run it in `tests/`: python -m benchmarks.coverage ../results/<study>/tables/days.csv
"""

import sys
from itertools import combinations

import numpy as np

from scenario_dispatch.analysis import uncertainty
from scenario_dispatch.analysis.frames import read_table

# The days of each window, and the number of windows, which are spread evenly over the year.
DESIGNS = ((2, 1), (7, 1), (28, 1), (7, 4))


def shares(daily_costs, days, windows):
    """Over all pairs of cells and all first days: covered at 95% and at 99%."""
    year = len(daily_costs)
    offsets = (np.arange(windows)[:, None] * year // windows + np.arange(days)).ravel()
    covered, widely = [], []
    for first, second in combinations(daily_costs, 2):
        daily = (daily_costs[first] - daily_costs[second]).to_numpy()
        truth = daily.mean() * len(offsets)
        for start in range(year):
            low, high = uncertainty.paired_interval(daily[(start + offsets) % year])
            covered.append(low <= truth <= high)
            half_width = uncertainty.widening(len(offsets)) * (high - low) / 2
            widely.append(abs((low + high) / 2 - truth) <= half_width)
    return np.mean(covered), np.mean(widely)


if __name__ == "__main__":
    uncertainty.MIN_DAYS = 2  # to see what an interval would do where a study gives none
    table = read_table(sys.argv[1]).dropna(subset="scenarios")
    costs = table.pivot_table("total_cost", "day", "cell")
    for days, windows in DESIGNS:
        covered, widely = shares(costs, days, windows)
        print(f"{windows} of {days} days: {covered:.1%} covered at 95%, {widely:.1%} at 99%")
