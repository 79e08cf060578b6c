from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

from scenario_dispatch.analysis import uncertainty
from scenario_dispatch.analysis.claims import judge_claims
from scenario_dispatch.analysis.frames import cell_columns
from scenario_dispatch.analysis.gains import split_gains
from scenario_dispatch.analysis.runs import MEASURES
from scenario_dispatch.analysis.summary import Difference, Results
from scenario_dispatch.analysis.uncertainty import (
    is_clearly_positive,
    paired_interval,
    seed_interval,
)
from scenario_dispatch.report.answer import answer, certainty
from scenario_dispatch.strategies.cells import Cell


def coverage(intervals, truth):
    return np.mean([low <= truth <= high for low, high in intervals])


@pytest.mark.parametrize(
    ("days", "correlation", "least"),
    [(7, 0, 0.93), (7, 0.3, 0.91), (91, 0.5, 0.93), (364, 0.7, 0.93)],
)
def test_paired_intervals_cover_the_truth_under_serial_correlation(days, correlation, least):
    noise = np.random.default_rng(0).standard_t(4, (1500, days + 50))
    differences = 2 + signal.lfilter([1], [1, -correlation], noise)[:, 50:]
    assert least < coverage(map(paired_interval, differences), 2 * days) < 0.97


@pytest.mark.parametrize(
    ("days", "if_normal", "if_skewed"), [(2, 0.71, 0.63), (7, 0.93, 0.88), (28, 0.945, 0.92)]
)
def test_the_coverage_from_few_days_is_as_the_docs_say(days, if_normal, if_skewed, monkeypatch):
    monkeypatch.setattr(uncertainty, "MIN_DAYS", 2)
    noise = np.random.default_rng(0).standard_normal((6000, days + 50))
    normal = signal.lfilter([np.sqrt(1 - 0.4**2)], [1, -0.4], noise)[:, 50:]
    skewed, skewed_mean = np.exp(0.7 * normal), np.exp(0.7**2 / 2)
    covered = [
        coverage(map(paired_interval, normal), 0),
        coverage(map(paired_interval, skewed), days * skewed_mean),
    ]
    assert covered == pytest.approx([if_normal, if_skewed], abs=0.01)

    # With a true mean of zero, a 95% claim may call either side 2.5% of the time.
    for daily in (normal, skewed - skewed_mean, skewed_mean - skewed):
        called = [is_clearly_positive(one.sum(), paired_interval(one)[0], days) for one in daily]
        assert np.mean(called) < 0.025 and any(called) == (days == 28)


@pytest.mark.parametrize("replications", [3, 10])
def test_seed_intervals_cover_the_truth(replications):
    pairs = np.random.default_rng(0).normal([[5], [2]], [[1], [4]], (1500, 2, replications))
    intervals = [seed_interval(a.mean() - b.mean(), a, b) for a, b in pairs]
    assert 0.92 < coverage(intervals, 3) < 0.975
    welch = stats.ttest_ind(*pairs[0], equal_var=False).confidence_interval()
    assert intervals[0] == pytest.approx(tuple(welch))


def test_too_little_data_gives_no_interval():
    assert np.isnan(paired_interval(np.arange(6.0))).all()
    assert np.isnan(seed_interval(0.5, np.arange(2.0))).all()


def results_of(daily_costs, days=60, noise=1.0, **more):
    rng, rows = np.random.default_rng(0), []
    weather = 1000 * rng.random(days)
    for name, cost in daily_costs.items():
        cell = Cell.named(name)
        for replication in range(4) if cell.entry.random else [None]:
            for day, value in enumerate(cost + weather + noise * rng.standard_normal(days)):
                date = str(np.datetime64("2020-01-01") + day)
                run = {"week": day // 7, "day": date, "replication": replication, "cell": name}
                measures = dict.fromkeys([*MEASURES, "co2_tonnes"], value)
                measures["available_wind_mwh"] = 50.0
                rows.append(run | cell_columns(cell) | measures | more)
    return Results(pd.DataFrame(rows))


def verdicts(daily_costs, rms_of_is=1.0, **options):
    rows = [
        ("fixed", strategy, 5, "optimal", rms, 1.0)
        for strategy, rms in (("mc", 10.0), ("is", rms_of_is), ("bq", 10.0))
    ]
    columns = (
        "error_model strategy scenarios dispatch rms_error_per_hour mean_square_standard_error"
    )
    claims = judge_claims(
        results_of(daily_costs, **options), pd.DataFrame(rows, None, columns.split())
    )
    return claims.set_index("claim")


def test_verdicts_follow_the_numbers():
    costs = {"fixed-mc-5": 50, "fixed-is-5": 10, "fixed-bq-5": 90, "fixed-bq-10": 95}
    judged = verdicts(costs).verdict
    assert list(judged) == [
        *("holds", "fails", "holds", "fails"),  # cost and unserved energy, of IS and of BQ
        *("holds", "undecided", "holds"),  # no N of 20 or more was run
        *("fails", "holds", "undecided"),
    ]
    judged = verdicts(costs | {"fixed-is-5": 50, "fixed-bq-10": 20}, rms_of_is=20).verdict
    assert list(judged.iloc[[0, 7, 8]]) == ["undecided", "holds", "fails"]


@pytest.mark.parametrize("days", [3, 7, 27])
def test_few_days_leave_a_claim_undecided_beyond_those_days(days):
    claim = verdicts({"fixed-mc-5": 50, "fixed-is-5": 10}, days=days).iloc[0]
    assert (claim.verdict, claim.verdict_on_these_days) == ("undecided", "holds")


@pytest.mark.parametrize(
    ("days", "gap", "ending"),
    [
        (60, 30, "is too large to be chance."),
        (60, 0, "could be due to the random draws."),
        (28, 30, "is too large to be chance."),
        (27, 30, "rests on too few days to judge."),
        (3, 30, "rests on too few days to judge."),
    ],
)
def test_the_answer_is_as_sure_as_the_data(days, gap, ending):
    headline = answer(results_of({"fixed-mc-5": 10 + gap, "fixed-is-5": 10}, days)).headline
    assert headline.endswith(ending)
    assert not gap or headline.startswith("IS at N = 5 was cheapest")


def test_a_lead_that_only_the_95_percent_interval_supports_is_not_called():
    just_above_zero = Difference(100, 5, 195, np.nan, np.nan, days=28)
    assert not just_above_zero.is_clear and "99% interval" in certainty(just_above_zero)
    # With 3 degrees of freedom, the two intervals reach 3.182 and 5.841 standard errors.
    for errors, is_clear in ((5.8, False), (5.9, True)):
        assert (
            replace(just_above_zero, difference=errors, paired_low=errors - 3.182).is_clear
            == is_clear
        )


def test_gains_change_one_thing_at_a_time():
    costs = {"fixed-mc-5": 90, "fixed-tail-5": 70, "conditional-mc-5": 40, "conditional-tail-5": 35}
    gains = split_gains(results_of(costs, days=10, noise=0)).set_index(["change", "first"])
    assert gains.difference.to_dict() == pytest.approx(
        {
            ("model", "fixed-mc-5"): 500,
            ("model", "fixed-tail-5"): 350,
            ("strategy", "fixed-mc-5"): 200,
            ("strategy", "conditional-mc-5"): 50,
        }
    )
