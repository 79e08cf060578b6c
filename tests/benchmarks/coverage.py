"""How often the 95% interval over days, from a few windows, covers the whole study's mean.

Run it in `tests/`: python -m benchmarks.coverage ../results/<study>/tables/days.csv
"""

import sys
from itertools import combinations

import numpy as np

from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.analysis.uncertainty import paired_interval


def coverage(days, windows):
    """Over all pairs of cells, and all evenly spread sets of so many windows."""
    cost = days.dropna(subset="scenarios").pivot_table("total_cost", ["week", "day"], "cell")
    step, covered = days.week.nunique() // windows, []
    for first, second in combinations(cost, 2):
        daily = (cost[first] - cost[second]).to_numpy().reshape(days.week.nunique(), -1)
        for start in range(step):
            sample = daily[start::step][:windows].ravel()
            low, high = paired_interval(sample)
            covered.append(low <= daily.mean() * len(sample) <= high)
    return np.mean(covered)


if __name__ == "__main__":
    for windows in (1, 4, 13):
        print(f"{windows} windows: {coverage(read_table(sys.argv[1]), windows):.1%}")
