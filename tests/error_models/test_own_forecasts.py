"""Users' forecasts, from Python and from files, and the lead."""

import runpy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd
from error_models.test_distributions import FOLLOWING
from scenario_dispatch.error_models import own
from support.forecast_files import (
    HOURS,
    SYSTEM,
    WIND_MW,
    WINDOW,
    actual_of,
    from_frame,
    open_forecast,
)
from support.plans import prints, run_here, to_run
from support.references import regret
from support.system_files import write_system
from support.systems import START, simulate
from support.workflow import ROOT, SMALL, Project

BOOSTED = runpy.run_path(ROOT / "config/boosted.py")["fit"]


@pytest.mark.parametrize("columns", [{"point": "a"}, {"quantiles": {"0.1": "a", "0.9": "b"}}])
def test_a_file_of_the_true_wind_leaves_no_regret(tmp_path, caplog, columns):
    model = from_frame(tmp_path, pd.DataFrame({"a": WIND_MW, "b": WIND_MW}, HOURS), **columns)
    assert regret(WINDOW, model, "deterministic") > 1e4
    assert not caplog.messages
    assert max(abs(regret(WINDOW, model, name)) for name in FOLLOWING) < 0.01


def test_a_point_forecast_gets_the_spread_of_its_own_past_errors(tmp_path):
    errors_mw = np.append(np.random.default_rng(0).permutation(np.arange(240) / 10 - 20), [0] * 48)
    frame = pd.DataFrame({"a": WIND_MW - errors_mw + 30}, HOURS)
    errors = from_frame(tmp_path, frame, point="a").at(7)
    median_mw = WINDOW.forecast_mw[7] + errors.quantile(0.5)[0]
    assert median_mw == pytest.approx(WINDOW.wind_mw[7] + np.median(errors_mw[1:240]))


def test_a_file_takes_a_clock_a_unit_a_year_and_a_coarser_step(tmp_path):
    stamps = (HOURS - pd.DateOffset(years=7) + pd.Timedelta(hours=2))[::2]
    frame = pd.DataFrame({"kw": 1000 * WIND_MW[::2] / 5}, stamps)
    settings = {"time_zone": "Europe/Berlin", "capacity_mw": 100, "year": 2013}
    frame["high kw"] = frame.kw
    band = {"0.1": "kw", "0.9": "high kw"}
    model = from_frame(tmp_path, frame, quantiles=band, timestamps="start", **settings)
    ours_mw = model.total.quantile(0.1) + WINDOW.forecast_mw[:, 0]
    np.testing.assert_allclose(ours_mw, WIND_MW[240:264:2].repeat(2), atol=1e-9)


def test_a_file_that_misses_an_interval_names_it(tmp_path):
    frame = pd.DataFrame({"a": WIND_MW}, HOURS).drop(HOURS[245])
    with pytest.raises(sd.StudyError, match=r"forecast.csv has no forecast for 2020-07-11 05:00"):
        from_frame(tmp_path, frame, point="a")


@pytest.mark.parametrize(
    ("values_mw", "message"),
    [
        (WIND_MW * 1000, "must be in MW"),
        (WIND_MW / 500, "must be in MW"),
        (np.roll(WIND_MW, -8), "moved 8 h later"),
    ],
)
def test_a_wrong_unit_or_clock_is_refused_in_a_file_and_in_a_function(tmp_path, values_mw, message):
    with pytest.raises(sd.StudyError, match=message):
        from_frame(tmp_path, pd.DataFrame({"a": values_mw}, HOURS), point="a")
    series = pd.Series(values_mw, HOURS)
    with pytest.raises(sd.StudyError, match=message):
        sd.make_error_model(WINDOW, lambda history: lambda past, time: [series[time]] * 2)


def test_a_function_may_lag_by_any_time(caplog):
    sd.make_error_model(WINDOW, lambda history: lambda past, time: [past.wind.iloc[-5]] * 2)
    assert "moved 5 h earlier" in caplog.text


def test_crossed_quantiles_are_sorted_and_counted(caplog):
    def fit(history):
        def forecast(past, time):
            last_mw = past.wind.iloc[-1]
            return sd.Quantiles([0.1, 0.9], last_mw + np.array([-5, 5]) * (time.hour - 2.5))

        return forecast

    assert sd.make_error_model(WINDOW, fit).at(0).quantile(0.1) == pytest.approx(-12.5)
    assert len(caplog.records) == 1 and "cross in 3 of the 24 intervals" in caplog.text


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        ("1 / 0", "line 4: ZeroDivisionError"),
        ("[1, float('nan')]", "hold NaN"),
        ("sd.Quantiles([10, 90], [1, 2])", "the probability 10. Each must lie between 0 and 1"),
        ("sd.Quantiles([0.1, 0.1], [1, 2])", "a probability twice"),
        ("sd.Quantiles([0.1, 0.9], [1])", "2 probabilities and 1 values"),
        ("[[1, 2]]", r"the shape \(1, 2\)"),
        ("3.0", r"the shape \(\)"),
        ("None", "NoneType"),
        ("{'tide': [1]}", "'tide'"),
    ],
)
def test_a_bad_forecast_names_the_file_the_time_and_the_cause(tmp_path, returned, message):
    text = "import scenario_dispatch as sd\ndef fit(history):\n  def forecast(past, time):\n"
    text += f"    return [1] if time.hour < 3 else {returned}\n  return forecast"
    (path := tmp_path / "mine.py").write_text(text)
    with pytest.raises(sd.StudyError, match=f"mine, at 2020-07-11 03:00: {path}, .*{message}"):
        own.make(WINDOW, "mine", str(path), {})


def test_a_model_sees_held_gaps_as_nan_and_nothing_after_its_lead():
    series = pd.Series(WIND_MW, HOURS).drop(HOURS[100])
    window = sd.make_window(SYSTEM, sd.make_wind(SYSTEM, series), START + 10, 1, lead_intervals=3)

    def fit(history):
        assert history.index[-1] == HOURS[240 - 3] and history.attrs["lead_intervals"] == 3
        assert list(history.index[history.wind.isna()]) == [HOURS[100]]

        def forecast(past, time):
            assert past.index[-1] == time - pd.Timedelta(hours=3)
            assert past.wind.iloc[-1] == pytest.approx(series[past.index[-1]])
            values = past.to_numpy()
            while values.base is not None:
                values = values.base
            assert values.size == len(past)
            past.iloc[:] = 0
            return [series[time]] * 2

        return forecast

    assert regret(window, fit, "tail") == pytest.approx(0, abs=0.01)


def test_deterministic_at_a_lead_of_two_meets_the_reference(rts):
    window = sd.make_window(*rts, "2020-07-08", lead_intervals=2)
    model = sd.make_error_model(window, "fixed")
    assert regret(window, model, "deterministic") == pytest.approx(1_758_031, abs=1)
    with pytest.raises(sd.StudyError, match="for a lead of 1, and the window has 2"):
        regret(window, sd.fit_fixed(rts[1], "2020-07"), "tail")


@pytest.mark.parametrize("name", ["empirical", BOOSTED])
def test_five_tail_scenarios_come_within_three_per_cent_of_dense(rts, name):
    window = sd.make_window(*rts, "2020-07-09", 2)
    model = sd.make_error_model(window, name, **{"days": 5} if callable(name) else {})
    assert regret(window, model, "tail") == pytest.approx(regret(window, model, "dense", 256), 0.03)


def test_empirical_is_the_errors_of_the_history(rts):
    wind_mw = rts[1].output.values_mw.sum(axis=1)[rts[1].output.rows("2020-07-01", 7)]
    window = sd.make_window(*rts, "2020-07-08", 1, lead_intervals=4)
    errors = sd.make_error_model(window, "empirical", history_days=6).at(0)
    sample_mw, levels = (wind_mw[4:] - wind_mw[:-4])[288 - 4 : -3], [0.025, 0.5]
    expected_mw = np.quantile(sample_mw, levels, method="weibull")
    np.testing.assert_allclose(errors.quantile(levels)[:, 0], expected_mw, 0.02, 0.05)  # the grid


@pytest.mark.parametrize(("lead", "cut"), [(1, 30), (3, 30), (3, -2)])
@pytest.mark.parametrize("model", ["fixed", "conditional", "empirical", BOOSTED])
def test_no_decision_moves_before_the_lead_allows(model, lead, cut):
    """The fixed model is fitted in sample, so its window ends in the month after its own."""
    if model == "fixed" and cut < 0:
        cut = 24
    system, wind = sd.read_system(interval_minutes=60), sd.read_wind(interval_minutes=60)
    first = wind.output.rows("2020-07-31", 1).start + cut
    other_mw = wind.output.values_mw.copy()
    other_mw[first:] = wind.capacity_mw - other_mw[first:]

    def decisions(wind):
        window = sd.make_window(system, wind, "2020-07-31", 2, lead_intervals=lead)
        errors = sd.make_error_model(window, model, **{"trees": 5} if callable(model) else {})
        strategies = [sd.make_strategy(name, 5) for name in ("tail", "is", "historical", "margin")]
        strategies.append(lambda i, rng: sd.Scenarios(-0.1 * i.past_wind_mw[-1], [1]))
        return np.array([simulate(window, errors, one).dispatch_mw for one in strategies])

    real = decisions(wind)
    changed = decisions(replace(wind, output=replace(wind.output, values_mw=other_mw)))
    np.testing.assert_array_equal(real[:, : cut + lead], changed[:, : cut + lead])
    assert real[0, cut + lead] != changed[0, cut + lead]


@pytest.mark.long
def test_a_study_prices_a_python_model_and_a_file(tmp_path, monkeypatch):
    models = {
        "my-band": {"path": "f.csv", "quantiles": {0.1: "low", 0.9: "high"}},
        "007": {"file": "mine.py", "options": {"mw": 9}},
    }
    settings = SMALL | {"own_error_models": models, "error_models": list(models)}
    settings |= {"strategies": ["bq"], "baselines": [], "weeks": ["2020-07-03"], "days": 7}
    project = Project(tmp_path, settings)
    wind_mw = sum(write_system(tmp_path / "grid")[1]["WIND"].values())
    pd.DataFrame({"low": wind_mw, "high": wind_mw}, HOURS[:240]).to_csv(tmp_path / "f.csv")
    code = "def fit(history, mw): return lambda past, time: past.wind.iloc[-1] + [-mw, 0, mw]"
    (tmp_path / "mine.py").write_text(code)
    run_here(project)
    page = " ".join((tmp_path / "results/default/report.html").read_text("utf-8").split())
    assert "Of the 2 forecasts, my-band was cheapest" in page and "one interval only" in page
    best, other = pd.read_csv(tmp_path / "results/default/tables/skill.csv").itertuples()
    assert (best.regret, best.crps_mw, other.error_model) == pytest.approx((0, 0, "007"), abs=1e-3)
    assert 0 < other.regret_gap_low < other.regret == other.regret_gap < other.regret_gap_high

    monkeypatch.chdir(tmp_path)
    before = prints(settings)
    (tmp_path / "mine.py").write_text(f"{code} ")
    again = to_run(before, settings)
    assert {name for name in again if "/" in name} == {
        "2020-07-03/007-bq-3",
        "2020-07-03/007-point",
    }
    assert "forecast" in again and not {"read_forecast", "fit_fixed"} & again


def test_elias_forecast_is_read_past_its_stray_headings(metered, caplog):
    path = str(metered / "elia/windforecast_2017.csv")
    band = {"0.1": "MostRecentConfidence10", "0.9": "MostRecentConfidence90"}
    file = open_forecast(
        path, actual_of(15, 1045), utc_offset=1, quantiles=band | {"0.5": "Realtime"}
    )
    series = file.at_lead(1).series
    low, real, high = series.values_mw[np.isfinite(series.values_mw).all(axis=1)].T
    assert ((real < low).mean(), (real > high).mean()) == pytest.approx((0.036, 0.029), abs=0.001)
    assert not caplog.text and not any(series.faults)
