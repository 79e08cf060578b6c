"""A week with a quantile forecast, beside the same week with the t."""

import numpy as np

import scenario_dispatch as sd
from benchmarks.common import COSTS, target, timed
from scenario_dispatch.dispatch.cell import run_cell
from scenario_dispatch.strategies.base import Setup
from scenario_dispatch.strategies.by_name import rule_for
from support.references import task_of

CELLS = {"monte_carlo": 10, "importance": 10, "bayesian": None, "tail": None, "dense": None}


def default_cells(window, model):
    """The seconds that making the model and running five strategies at N = 20 take."""
    seconds, errors = timed(sd.make_error_model, window, model)
    rule = rule_for("nodes", errors.df, errors.at(0).dimension, 20)
    for module, count in CELLS.items():
        task = task_of(Setup(window, COSTS, 20, rule=rule), module, errors, count, is_edited=False)
        seconds += timed(run_cell, task)[0]
    return seconds


def forecasts():
    window = sd.make_window(sd.read_system(), sd.read_wind(), "2020-07-08")
    levels, spread_mw = [0.025, 0.1, 0.5, 0.9], np.array([-40, -14, 0, 14])

    def fit(history):
        return lambda past, time: sd.Quantiles(levels, past.to_numpy()[-1] + spread_mw)

    ours, theirs = np.median(
        [[default_cells(window, m) for m in (fit, "fixed")] for _ in range(3)], 0
    )
    print("A week of MC, IS, BQ, tail and dense")
    target(
        f"with quantiles over the t, {ours:.1f} s against {theirs:.1f}", ours / theirs, at_most=2
    )


def load():
    data = sd.read_system(), sd.read_wind(), "2020-07-08"
    windows = [sd.make_window(*data, uncertain=names) for names in (["wind", "load"], ["wind"])]
    ours, theirs = np.median([[default_cells(w, "fixed") for w in windows] for _ in range(3)], 0)
    print("A week of MC, IS, BQ, tail and dense")
    target(
        f"wind and load over wind, {ours:.1f} s against {theirs:.1f}", ours / theirs, at_most=1.5
    )
