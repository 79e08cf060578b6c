"""Judges each of the paper's claims from this study's results with the fixed error model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.analysis.wording import dollars, number
from scenario_dispatch.strategies.cells import Cell

HOLDS = "holds"
FAILS = "fails"
UNDECIDED = "undecided"
UNITS = {"unserved_mwh": "MWh", "loss_of_load_intervals": "intervals"}  # the others are dollars
NOT_RUN = "The study lacks the cells that this compares."


@dataclass(frozen=True)
class Claim:
    """A row of `claims.csv`."""

    claim: str
    verdict: str  # from the intervals over days, and so for other days like these
    verdict_on_these_days: str  # from the intervals over seeds
    figure: str  # a sentence with the numbers behind the verdict


def verdict(intervals: Sequence[tuple[float, float]]) -> str:
    """Judge the claim that some differences are all below zero, from their confidence intervals."""
    if any(low > 0 for low, _ in intervals):
        return FAILS
    if intervals and all(high < 0 for _, high in intervals):
        return HOLDS
    return UNDECIDED


def judge_claims(results: Results, estimators: pd.DataFrame) -> pd.DataFrame:
    """Make `claims.csv`. `estimators` is `estimators.csv`."""
    unserved = "unserved_mwh"
    events = "loss_of_load_intervals"
    claims = [
        _beats(results, "IS costs less than MC", "is", ["mc"]),
        _beats(results, "BQ costs less than MC", "bq", ["mc"]),
        _beats(results, "IS leaves less energy unserved than MC", "is", ["mc"], unserved),
        _beats(results, "BQ leaves less energy unserved than MC", "bq", ["mc"], unserved),
        _beats(results, "IS is cheapest for N ≤ 10", "is", ["mc", "bq"], max_size=10),
        _beats(results, "BQ is cheapest for N ≥ 20", "bq", ["mc", "is"], min_size=20),
        _beats(results, "IS has the fewest loss-of-load events", "is", ["mc", "bq"], events),
        _peak_falls(results),
        _estimates_better(results, estimators, "is"),
        _estimates_better(results, estimators, "bq"),
    ]
    return pd.DataFrame(claims)


def _sizes(results: Results, *strategies: str) -> list[int]:
    """The N at which all of `strategies` ran with the fixed model, in the dispatch."""
    if results.has_own_schedules:
        return []
    sizes = sorted({cell.scenarios for cell in results.cells if cell.scenarios})
    return [
        size
        for size in sizes
        if all(Cell("fixed", strategy, size) in results.cells for strategy in strategies)
    ]


def _not_run(claim: str) -> Claim:
    return Claim(claim, UNDECIDED, UNDECIDED, NOT_RUN)


def _beats(
    results: Results,
    claim: str,
    winner: str,
    rivals: Sequence[str],
    measure: str = "total_cost",
    min_size: int = 1,
    max_size: float = math.inf,
) -> Claim:
    """Judge whether `winner` has a lower `measure` than each rival, at every N in the range."""
    pairs = [
        (Cell("fixed", winner, size), Cell("fixed", rival, size))
        for size in _sizes(results, winner, *rivals)
        if min_size <= size <= max_size
        for rival in rivals
    ]
    if not pairs:
        return _not_run(claim)
    gaps = {pair: results.difference(*pair, measure) for pair in pairs}
    wins = sum(gap.difference < 0 for gap in gaps.values())

    winner_cell, rival_cell = max(pairs, key=lambda pair: gaps[pair].difference)
    worst = gaps[winner_cell, rival_cell].difference
    amount = f"{number(abs(worst))} {UNITS[measure]}" if measure in UNITS else dollars(abs(worst))
    side = "below" if worst < 0 else "above"
    over_days = [(gap.paired_low, gap.paired_high) for gap in gaps.values()]
    return Claim(
        claim=claim,
        verdict=verdict(over_days) if results.has_trusted_intervals else UNDECIDED,
        verdict_on_these_days=verdict([(gap.seed_low, gap.seed_high) for gap in gaps.values()]),
        figure=(
            f"Lower in {wins} of {len(gaps)} comparisons. "
            f"At worst, {winner_cell.label()} is {amount} {side} {rival_cell.entry.label}."
        ),
    )


def _peak_falls(results: Results) -> Claim:
    """BQ is not random and a peak is one event, so this is judged on these days alone."""
    claim = "BQ's peak second-stage cost falls with N"
    sizes = _sizes(results, "bq")
    if len(sizes) < 2:
        return _not_run(claim)
    peaks = [round(results.mean(Cell("fixed", "bq", n), "worst_interval_cost")) for n in sizes]
    never_rises = all(after <= before for before, after in pairwise(peaks))
    judged = HOLDS if never_rises and peaks[-1] < peaks[0] else FAILS
    listed = "; ".join(f"{dollars(peak)} at N = {n}" for peak, n in zip(peaks, sizes, strict=True))
    return Claim(claim, judged, judged, f"{listed}.")


def _estimates_better(results: Results, estimators: pd.DataFrame, strategy: str) -> Claim:
    """This compares mean square errors, since a fixed rule has no variance however wrong it is."""
    claim = f"{strategy.upper()} reduces the estimator's variance (with its bias)"
    if not _sizes(results, strategy, "mc"):
        return _not_run(claim)
    rows = estimators[estimators.error_model == "fixed"].set_index(["dispatch", "scenarios"])
    tested = rows[rows.strategy == strategy]
    mc = rows[rows.strategy == "mc"]
    gap = tested.rms_error_per_hour**2 - mc.rms_error_per_hour**2
    half_width = 1.96 * np.hypot(tested.mean_square_standard_error, mc.mean_square_standard_error)
    ratios = (tested.rms_error_per_hour / mc.rms_error_per_hour).groupby("dispatch")
    ranges = " and ".join(
        f"{ratio.min():.2g} to {ratio.max():.2g} of MC's at the {dispatch} dispatch"
        for dispatch, ratio in ratios
    )
    judged = verdict(list(zip(gap - half_width, gap + half_width, strict=True)))
    return Claim(claim, judged, judged, f"Its RMS error is {ranges}.")
