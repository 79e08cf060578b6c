"""`compare` prices names, functions and frames as a study does."""

import runpy

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd
from support.forecast_files import HOURS, SYSTEM, WIND_MW, WINDOW, archive, window_at
from support.plans import run_here
from support.references import regret
from support.systems import UNBALANCED
from support.workflow import ROOT, SMALL, Project

CORRECTED = runpy.run_path(ROOT / "config/corrected.py")["fit"]
FULL = archive(wind=pd.Series(0.7 * WIND_MW, HOURS))
WIDE = FULL.drop(columns="horizon")
LONG = WIDE.rename(columns={"q10": 0.1, "q50": 0.5, "q90": 0.9}).melt(
    ["issued", "valid"], var_name="quantile"
)
LEAD_3 = window_at(3)


def compared(forecasts, window=LEAD_3, **options):
    table = sd.compare(window, forecasts, progress=False, balancing=UNBALANCED, **options)
    return table.set_index("error_model")


@pytest.mark.long
def test_the_rows_are_those_of_a_studys_skill_table(tmp_path):
    covariate = {"column": "q50", "of": "wind"}
    models = {
        "my-file": {"path": "f.csv", "quantiles": "q*"},
        "code": {
            "file": "config/corrected.py",
            "covariates": {"forecast": {"path": "f.csv"} | covariate},
        },
    }
    weeks = ["2020-07-20", "2020-07-25"]
    settings = {"weeks": weeks, "days": 4, "lead_intervals": 2, "seed": 3, "strategies": ["mc"]}
    settings |= {"costs": {"excess": 50}, "conditional": {"history_days": 9}}
    settings |= {"error_models": ["fixed", "empirical", *models], "own_error_models": models}
    project = Project(tmp_path, SMALL | settings, days=30)
    wind = sd.read_wind(tmp_path / "grid", interval_minutes=60)
    wind_mw = pd.Series(wind.output.values_mw.sum(axis=1), wind.output.time(slice(0, 720)))
    table = archive(wind=wind_mw)
    table[["q10", "q50", "q90"]] = (table[["q10", "q50", "q90"]] - [90, 85, 80]).clip(0, 104)
    table.to_csv(tmp_path / "f.csv", index=False)
    run_here(project, "compare_forecasts", variants={"dc": {"network": "dc", "strategies": ["bq"]}})

    forecasts = {
        "fixed": "fixed",
        "empirical": "empirical",
        "my-file": table,
        "code": {"fit": CORRECTED, "covariates": {"forecast": {"data": table} | covariate}},
    }
    options = {"scenarios": 3, "replications": 2, "seed": 3, "history_days": 9}
    options["balancing"] = SMALL["balancing"]
    for study, strategy, network in (
        ("default", "mc", "copper-plate"),
        ("default/variants/dc", "bq", "dc"),
    ):
        system = sd.read_system(tmp_path / "grid", interval_minutes=60, network=network)
        windows = [sd.make_window(system, wind, week, 4, lead_intervals=2) for week in weeks]
        ours = sd.compare(
            windows, forecasts, strategy=strategy, costs=sd.Costs(excess=50), **options
        )
        theirs = project.table("skill", study)
        assert theirs.regret_gap_high.notna().all()
        pd.testing.assert_frame_equal(ours, theirs, check_dtype=False, rtol=1e-14, atol=0)


def test_the_example_with_a_covariate_asks_for_its_history():
    history = pd.DataFrame({"wind": WIND_MW, "forecast": np.nan}, HOURS)
    history.attrs["lead_intervals"] = 1
    with pytest.raises(ValueError, match="must also cover the days before the window"):
        CORRECTED(history)


def test_a_frames_headings_show_its_layout():
    frames = {
        "columns": WIDE,
        "index": WIDE.set_index(["issued", "valid"]),
        "numbers": WIDE.rename(columns={"q10": 0.1, "q50": 0.5, "q90": 0.9}),
        "rows": LONG,
        "horizon": FULL.drop(columns="valid"),
        "duration": FULL.drop(columns="valid").assign(horizon=pd.to_timedelta(FULL.horizon, "h")),
        "bounds": WIDE.rename(columns={"q10": "M-lo-80", "q50": "M", "q90": "M-hi-80"}).assign(y=1),
        "keys": {
            "data": WIDE.set_axis(list("abcde"), axis=1),
            "issued": "a",
            "quantiles": {0.1: "c", 0.5: "d", 0.9: "e"},
        },
    }
    table = compared(frames)
    assert len(table) == len(frames) and table.regret.nunique() == table.crps_mw.nunique() == 1


def test_members_cost_what_a_function_that_returns_them_costs():
    noise_mw = np.random.default_rng(0).normal(0, 40, (len(HOURS), 12))
    members = (
        pd.DataFrame(WIND_MW[:, None] + 6 * noise_mw, HOURS).clip(-400, 900).add_prefix("member_")
    )
    assert (members[240:264] < 0).any(axis=None)

    def fit(history):
        return lambda past, time: members.loc[time].to_numpy()

    table = compared({"frame": members, "function": fit}, WINDOW)
    assert table.regret.tolist() == pytest.approx([regret(WINDOW, fit, "tail")] * 2)


def test_a_list_takes_the_names_of_models_and_functions_and_shows_progress(capsys):
    def mine(history):
        return lambda past, time: [100, 200]

    table = sd.compare(WINDOW, ["empirical", mine], balancing=UNBALANCED)
    assert set(table.error_model) == {"empirical", "mine"} and table.regret.is_monotonic_increasing
    assert "100%" in capsys.readouterr().err


def test_a_frame_with_a_zone_needs_the_windows_clock():
    in_utc = WIDE.assign(
        **{
            name: WIDE[name].dt.tz_localize("Etc/GMT+8").dt.tz_convert("UTC")
            for name in ("issued", "valid")
        }
    )
    with pytest.raises(sd.StudyError, match="Give `utc_offset`"):
        compared({"a": in_utc})
    expected = compared({"a": WIDE}).regret.item()
    assert compared({"a": in_utc}, utc_offset=-8).regret.item() == expected

    wind = sd.make_wind(SYSTEM, pd.Series(WIND_MW, HOURS.tz_localize("Etc/GMT+8")))
    window = sd.make_window(SYSTEM, wind, "2020-07-11", 1, lead_intervals=3)
    assert compared({"a": in_utc}, window).regret.item() == pytest.approx(expected)


def test_the_refusal_of_a_frames_clock_names_no_offset_that_is_not_known():
    with pytest.raises(sd.StudyError, match=r"taken as the system's standard time \[the default"):
        compared({"a": pd.Series(WIND_MW, HOURS).shift(3)}, WINDOW)


def test_a_frame_is_rescaled_and_moved_like_the_wind():
    earlier = pd.DateOffset(years=7)
    wind = sd.make_wind(SYSTEM, pd.Series(WIND_MW / 4, HOURS - earlier), capacity_mw=125, year=2013)
    window = sd.make_window(SYSTEM, wind, "2020-07-11", 1, lead_intervals=3)
    point = WIDE.set_index(["issued", "valid"]).q50
    as_kept = (point / 4).set_axis(
        pd.MultiIndex.from_arrays([WIDE.issued - earlier, WIDE.valid - earlier])
    )
    assert compared({"a": as_kept}, window).regret.item() == pytest.approx(
        compared({"a": point}).regret.item()
    )


@pytest.mark.parametrize(
    ("windows", "forecasts", "message"),
    [
        (window_at(15), {"a": WIDE}, "^a: at `lead_intervals: 15`.* up to 14"),
        ([WINDOW, LEAD_3], ["fixed"], "different leads"),
        ([WINDOW, WINDOW], ["fixed"], "overlap"),
        ([], ["fixed"], "must be a window"),
        (WINDOW, {}, "is empty"),
        (WINDOW, ["arima"], "^arima: is not a forecast. Give one of fixed"),
        (WINDOW, [WIDE, WIDE], "several are named 'mine'"),
        (WINDOW, {"a": WIDE.rename(columns={"q10": 1, "q50": 2, "q90": 3})}, "do not show which"),
        (WINDOW, {"a": {"data": WIDE, "quantile": "q*"}}, "has no key 'quantile'"),
        (WINDOW, {"a": {"data": WIDE, "quantiles": {10: "q10"}}}, "Write 10% as 0.1"),
        (WINDOW, {"a": {"data": WIDE, "of": "load"}}, "a.of: must be one of wind"),
        (WINDOW, {"a": LONG.assign(quantile=LONG["quantile"] * 100)}, "the frame of a, row 0: has"),
    ],
)
def test_bad_input_is_explained(windows, forecasts, message):
    with pytest.raises(sd.StudyError, match=message):
        sd.compare(windows, forecasts, progress=False, balancing=UNBALANCED)


def test_dir_lists_the_public_names():
    assert dir(sd) == sorted(sd.__all__)
