"""Run the benchmarks named on the command line, or all. Exits 1 if a target is missed."""

import sys

from benchmarks import common
from benchmarks.archives import archives, folder_of_issues
from benchmarks.balancing import balancing
from benchmarks.commitments import commitment
from benchmarks.forecasts import forecasts, load
from benchmarks.networks import pypsa_optimum, scigrid
from benchmarks.operations import prescient
from benchmarks.reading import metered, reading
from benchmarks.scaling import scaling
from benchmarks.solving import copper_plate, network, strategies
from benchmarks.studies import congestion, estimators, grids, planning, studies
from benchmarks.units import segments

PARTS = (
    copper_plate,
    strategies,
    scaling,
    network,
    reading,
    metered,
    archives,
    folder_of_issues,
    grids,
    studies,
    planning,
    estimators,
    forecasts,
    load,
    congestion,
    segments,
    commitment,
    balancing,
    prescient,
    pypsa_optimum,
    scigrid,
)
ALL = {run.__name__: run for run in PARTS}

if __name__ == "__main__":
    for name in sys.argv[1:] or ALL:
        ALL[name]()
    sys.exit(bool(common.missed))
