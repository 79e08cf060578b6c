"""The paper's claims, each judged from this study's results with the fixed error model."""

from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass, fields
from itertools import pairwise

import numpy as np
import pandas as pd

from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.analysis.wording import dollars, number
from scenario_dispatch.strategies.cells import Cell

HOLDS, FAILS, UNDECIDED = "holds", "fails", "undecided"


@dataclass(frozen=True)
class Claim:
    claim: str
    verdict: str  # by the paired intervals: on days like these
    verdict_on_these_days: str  # by the seed intervals
    figure: str


def verdict(intervals: Sequence[tuple[float, float]]) -> str:
    """For a claim that each of some differences is below zero."""
    if any(low > 0 for low, _ in intervals):
        return FAILS
    return HOLDS if intervals and all(high < 0 for _, high in intervals) else UNDECIDED


def judge_claims(results: Results, estimators: pd.DataFrame) -> pd.DataFrame:
    def beats(
        claim: str,
        winner: str,
        rivals: Sequence[str],
        measure: str = "total_cost",
        applies: Callable[[int], bool] = lambda size: True,
    ) -> Claim:
        sizes = [size for size in _sizes(results, winner, *rivals) if applies(size)]
        return _beats(results, claim, winner, rivals, measure, sizes)

    events = "loss_of_load_intervals"
    claims = [
        beats("IS costs less than MC", "is", ["mc"]),
        beats("BQ costs less than MC", "bq", ["mc"]),
        beats("IS leaves less energy unserved than MC", "is", ["mc"], "unserved_mwh"),
        beats("BQ leaves less energy unserved than MC", "bq", ["mc"], "unserved_mwh"),
        beats("IS is cheapest for N ≤ 10", "is", ["mc", "bq"], applies=lambda size: size <= 10),
        beats("BQ is cheapest for N ≥ 20", "bq", ["mc", "is"], applies=lambda size: size >= 20),
        beats("IS has the fewest loss-of-load events", "is", ["mc", "bq"], events),
        _peak_falls(results),
        _estimates_better(results, estimators, "is"),
        _estimates_better(results, estimators, "bq"),
    ]
    return pd.DataFrame(map(astuple, claims), columns=[field.name for field in fields(Claim)])


def _sizes(results: Results, *strategies: str) -> list[int]:
    """The N at which all of `strategies` ran with the fixed model."""
    sizes = sorted({cell.scenarios for cell in results.cells if cell.scenarios})
    return [n for n in sizes if all(Cell("fixed", s, n) in results.cells for s in strategies)]


def _not_run(claim: str) -> Claim:
    return Claim(claim, UNDECIDED, UNDECIDED, "The study lacks the cells that this compares.")


def _beats(
    results: Results, claim: str, winner: str, rivals: Sequence[str], measure: str, sizes: list[int]
) -> Claim:
    pairs = [(Cell("fixed", winner, n), Cell("fixed", rival, n)) for n in sizes for rival in rivals]
    if not pairs:
        return _not_run(claim)
    found = [results.difference(first, second, measure) for first, second in pairs]
    (first, second), weakest = max(zip(pairs, found, strict=True), key=lambda p: p[1].difference)
    unit = {"unserved_mwh": " MWh", "loss_of_load_intervals": " intervals"}.get(measure)
    size = abs(weakest.difference)
    amount = number(size) + unit if unit else dollars(size)
    side = "below" if weakest.difference < 0 else "above"
    return Claim(
        claim,
        verdict([(d.paired_low, d.paired_high) for d in found]),
        verdict([(d.seed_low, d.seed_high) for d in found]),
        f"Lower in {sum(d.difference < 0 for d in found)} of {len(found)} comparisons. "
        f"At worst, {first.label()} is {amount} {side} {second.entry.label}.",
    )


def _peak_falls(results: Results) -> Claim:
    """BQ is not random and a peak is one event, so this is judged on these days alone."""
    claim, sizes = "BQ's peak second-stage cost falls with N", _sizes(results, "bq")
    if len(sizes) < 2:
        return _not_run(claim)
    peaks = [round(results.mean(Cell("fixed", "bq", n), "worst_interval_cost")) for n in sizes]
    falls = peaks[-1] < peaks[0] and all(after <= before for before, after in pairwise(peaks))
    listed = "; ".join(f"{dollars(peak)} at N = {n}" for peak, n in zip(peaks, sizes, strict=True))
    judged = HOLDS if falls else FAILS
    return Claim(claim, judged, judged, f"{listed}.")


def _estimates_better(results: Results, estimators: pd.DataFrame, strategy: str) -> Claim:
    """By mean square error, since a fixed rule has no variance however wrong it is."""
    claim = f"{strategy.upper()} reduces the estimator's variance (with its bias)"
    if not _sizes(results, strategy, "mc"):
        return _not_run(claim)
    rows = estimators[estimators.error_model == "fixed"].set_index(["dispatch", "scenarios"])
    own, plain = (rows[rows.strategy == name] for name in (strategy, "mc"))
    gap = own.rms_error_per_hour**2 - plain.rms_error_per_hour**2
    margin = 1.96 * np.hypot(own.mean_square_standard_error, plain.mean_square_standard_error)
    ratios = (own.rms_error_per_hour / plain.rms_error_per_hour).groupby("dispatch")
    ranges = " and ".join(
        f"{ratio.min():.2g} to {ratio.max():.2g} of MC's at the {dispatch} dispatch"
        for dispatch, ratio in ratios
    )
    judged = verdict(list(zip(gap - margin, gap + margin, strict=True)))
    return Claim(claim, judged, judged, f"Its RMS error is {ranges}.")
