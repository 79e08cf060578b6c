"""No decision uses what was issued after it, in a file, a covariate or a forecast's spread."""

import runpy
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd
from scenario_dispatch.error_models import from_file, own
from scenario_dispatch.workflow.settings.plan import plan_studies
from scenario_dispatch.workflow.settings.validation import parse_config
from support.forecast_files import (
    HOURS,
    SYSTEM,
    WIND_MW,
    actual_of,
    archive,
    from_frame,
    newest_in_time,
    open_forecast,
    window_at,
)
from support.plans import prints, to_run
from support.system_files import write_system
from support.systems import simulate
from support.workflow import ROOT, SMALL

CORRECTED = runpy.run_path(ROOT / "config/corrected.py")["fit"]
HOUR = pd.Timedelta(hours=1)
NOISE_MW = np.random.default_rng(0).normal(0, 10, (10_000, 1))
VALUES = ["q10", "q50", "q90"]


def noisy_archive():
    table = archive(every=1, horizons=range(-3, 12))
    table[VALUES] = (table[VALUES] - 100 + NOISE_MW[: len(table)]).clip(0, 500)
    return table


def uses_everything(history):
    """Each value that the model is given moves its forecast."""
    learnt_mw = history["forecast"].mean() / 10

    def forecast(past, time, known):
        centre_mw = known["forecast"] + past["forecast"].mean() / 10 - learnt_mw
        return sd.Quantiles([0.1, 0.9], [centre_mw - 5, centre_mw + 5])

    return forecast


def model_of(kind, table, window, folder):
    table.drop(columns="horizon").to_csv(path := folder / "f.csv", index=False)
    lead = window.observed.lead
    if callable(kind):
        covariate = open_forecast(path, covariate=True, column="q50", of="wind").at_lead(lead)
        return own.run(window, kind, {}, {"forecast": covariate})
    return from_file.make(window, "mine", open_forecast(path, **kind).at_lead(lead), 30)


@pytest.mark.parametrize(
    "kind",
    [{"quantiles": "q*"}, {"members": "q*"}, {"point": "q50"}, CORRECTED, uses_everything],
    ids=["quantiles", "members", "point", "corrected", "covariate"],
)
@pytest.mark.parametrize(("lead", "hour"), [(1, 9), (4, 9), (6, -4)])
def test_changing_every_later_issue_moves_no_earlier_decision(tmp_path, kind, lead, hour):
    """The later issues also revise the past, from which a spread or a model is learnt."""
    window, table = window_at(lead), noisy_archive()
    moment = HOURS[240] + hour * HOUR
    changed = table.copy()
    changed.loc[table.issued > moment, VALUES] *= 0.6
    runs = [
        simulate(window, model_of(kind, one, window, tmp_path), sd.make_strategy("tail", 5))
        for one in (table, changed)
    ]
    is_earlier = window.time - (lead - 1) * HOUR <= moment
    moves = runs[0].dispatch_mw != runs[1].dispatch_mw
    assert is_earlier.any() and not moves[is_earlier].any()
    assert moves[~is_earlier][0]


def test_a_point_forecasts_spread_is_that_of_the_lead(tmp_path):
    table = archive(every=1, horizons=range(12))
    sign = np.where(table.valid.dt.hour % 2, 1, -1)
    table["q50"] = pd.Series(WIND_MW, HOURS)[table.valid].to_numpy() + 20 + sign * table.horizon
    for lead in (2, 9):
        total = model_of({"point": "q50"}, table, window_at(lead), tmp_path).total
        np.testing.assert_allclose(total.quantile(0.9) - total.quantile(0.1), 2 * (lead - 1))


@pytest.mark.parametrize(
    ("lead", "hours", "runs"),
    [
        (1, None, True),
        (2, None, False),
        (2, 1, True),
        (4, 2.5, False),
        (4, 3, True),
        (1, -1, False),
    ],
)
def test_a_file_without_issue_times_serves_only_the_leads_that_a_setting_states(
    tmp_path, caplog, lead, hours, runs
):
    exact = pd.DataFrame({"mw": WIND_MW}, HOURS)
    with nullcontext() if runs else pytest.raises(sd.StudyError, match=r"^mine\.known_hours_ahead"):
        from_frame(tmp_path, exact, window_at(lead), point="mw", known_hours_ahead=hours)
    assert not caplog.text  # its skill says nothing of what it knew


def test_a_file_that_is_no_better_than_persistence_gets_no_warning(tmp_path, caplog):
    noise_mw = 2 * np.abs(np.diff(WIND_MW)).mean() * (-1) ** np.arange(len(HOURS))
    from_frame(tmp_path, pd.DataFrame({"a": (WIND_MW + noise_mw).clip(0, 500)}, HOURS), point="a")
    assert "after the decision" not in caplog.text


@pytest.mark.parametrize(("late_hours", "is_refused"), [(0, False), (8, True), (-6, True)])
def test_an_archive_of_persistence_may_lag_by_the_age_of_its_issues(
    tmp_path, late_hours, is_refused
):
    table = archive(every=2)
    table["q50"] = pd.Series(WIND_MW, HOURS).shift(1 + late_hours)[table.issued].to_numpy()
    table = table[table.issued < HOURS[-8]].dropna()
    window = sd.make_window(SYSTEM, window_at(1).wind, HOURS[216], 1, lead_intervals=3)
    with pytest.raises(sd.StudyError, match="Its clock") if is_refused else nullcontext():
        model_of({"point": "q50"}, table, window, tmp_path)


def test_a_covariate_is_as_it_was_known_and_keeps_its_unit_unless_it_has_of(tmp_path):
    table = archive().assign(**{"cold (kW)": lambda rows: -rows.horizon})
    table.to_csv(path := tmp_path / "f.csv", index=False)
    actual = actual_of(60, 3000, scale=3)
    covariates = {
        "power": open_forecast(path, actual, covariate=True, column="q50", of="wind").at_lead(3),
        "cold": open_forecast(path, actual, covariate=True, column="cold").at_lead(3),
    }
    seen = {}

    def fit(history):
        seen["history"] = history

        def forecast(past, time, known):
            assert past.index[-1] == time - 3 * HOUR
            seen[time] = known.to_dict()
            return [100, 200]

        return forecast

    own.run(window_at(3), fit, {}, covariates)
    history = seen.pop("history")
    assert list(history) == ["wind", "power", "cold"]
    given = pd.concat([history[-24:], pd.DataFrame(seen).T])
    np.testing.assert_allclose(given.power, 3 * newest_in_time(table, given.index, 3))
    np.testing.assert_array_equal(
        given.cold, -newest_in_time(table, given.index, 3, column="horizon")
    )


def test_history_says_how_the_series_was_rescaled_and_moved():
    measured_mw = pd.Series(WIND_MW / 4, HOURS - pd.DateOffset(years=7))
    wind = sd.make_wind(SYSTEM, measured_mw, capacity_mw=125, year=2013)
    seen = []
    window = sd.make_window(SYSTEM, wind, "2020-07-11", 1)
    sd.make_error_model(window, lambda history: seen.append(history) or (lambda *_: [100, 200]))
    assert seen[0].attrs == {
        "lead_intervals": 1,
        "scale": {"wind": 4},
        "source_year": {"wind": 2013},
    }
    np.testing.assert_allclose(seen[0]["wind"], 4 * measured_mw[:240])


def test_a_covariate_is_hidden_on_days_that_the_window_repeats(rts):
    window = sd.make_window(*rts, "2020-03-01", 1)
    times = pd.date_range("2020-02-01", "2020-03-03", freq="h")
    seen = []

    def fit(history):
        seen.append(history.loc["2020-02"].isna())
        return lambda past, time, known: [100, 200]

    given = {"fit": fit, "covariates": {"speed": pd.Series(7.0, times)}}
    sd.compare(window, {"mine": given}, progress=False)
    assert seen[0]["wind"].any() and seen[0]["wind"].equals(seen[0]["speed"])


@pytest.fixture
def study(tmp_path, monkeypatch):
    """The settings of a study with an archive, as a file of forecasts and as a covariate."""
    monkeypatch.chdir(tmp_path)
    wind_mw = sum(write_system(tmp_path / "grid")[1]["WIND"].values())
    table = archive(wind=pd.Series(wind_mw / 2 - 60, HOURS[:240]))
    table.drop(columns="horizon").to_csv("f.csv", index=False)
    Path("mine.py").write_text("")
    models = {
        "file": {"path": "f.csv", "quantiles": "q*"},
        "code": {"file": "mine.py", "covariates": {"nwp": {"path": "f.csv", "column": "q50"}}},
    }
    return SMALL | {"error_models": list(models), "own_error_models": models}


@pytest.mark.parametrize(("model", "key"), [("file", "file"), ("code", "code.covariates.nwp")])
def test_a_lead_that_the_archive_cannot_serve_stops_the_study_before_any_job(study, model, key):
    study["error_models"] = [model]
    plan_studies(study | {"variants": {"long": {"lead_intervals": 14}}})
    with pytest.raises(sd.StudyError, match=rf"^variants.long.own_error_models.{key}: .* up to 14"):
        plan_studies(study | {"variants": {"long": {"lead_intervals": 15}}})


def test_an_archive_is_read_again_for_a_change_of_its_own_but_not_of_the_code(study):
    before = prints(study)
    Path("mine.py").write_text("pass")
    assert "forecast" in to_run(before, study) and "read_forecast" not in to_run(before, study)
    before = prints(study)
    Path("f.csv").write_text(Path("f.csv").read_text() + "\n")
    runs = {name.split("/")[1].split("-")[0] for name in to_run(before, study) if "/" in name}
    assert runs == {"file", "code"}


@pytest.mark.parametrize(
    ("name", "keys", "message"),
    [
        ("wind", {"path": "f.csv"}, "wind: `history` has that name"),
        ("c", {}, "c.path: must be given"),
        ("c", {"path": "f.csv", "unit": "kW"}, "c.unit: has no effect"),
        ("c", {"path": "f.csv", "point": "a"}, "c.point: unknown key. A covariate has"),
    ],
)
def test_a_bad_covariate_is_refused(name, keys, message):
    model = {"file": "mine.py", "covariates": {name: keys}}
    with pytest.raises(sd.StudyError, match=f"^own_error_models.m.covariates.{message}"):
        parse_config({"own_error_models": {"m": model}})
