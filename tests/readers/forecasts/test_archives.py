"""Each interval takes the newest issue that was published in time."""

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd
from scenario_dispatch.readers.metered.source import MeteredLoad
from support.forecast_files import (
    HOURS,
    actual_of,
    archive,
    medians,
    newest_in_time,
    open_forecast,
)

DAY = HOURS[240:264]
HOUR = pd.Timedelta(hours=1)


def opened(folder, table, minutes=60, **keys):
    table.drop(columns="horizon", errors="ignore").to_csv(folder / "f.csv", index=False)
    return open_forecast(folder / "f.csv", actual_of(minutes, 1000), **({"point": "q50"} | keys))


def test_an_issue_serves_from_the_first_decision_at_or_after_it(tmp_path):
    table = archive().assign(q50=lambda rows: rows.issued.dt.hour)
    hours = medians(opened(tmp_path, table), ["2020-07-08 13:00", "2020-07-08 14:00"], lead=3)
    assert hours.tolist() == [6, 12]


@pytest.mark.parametrize("seed", range(6))
def test_irregular_issues_in_any_order_follow_the_rule_at_every_lead(tmp_path, seed):
    rng = np.random.default_rng(seed)
    minutes = [60, 15, 5][seed % 3]
    table = archive(every=int(rng.integers(1, 9)))[lambda rows: rows.valid >= HOURS[216]]
    delays = {one: pd.Timedelta(minutes=rng.integers(50)) for one in table.issued.unique()}
    table["issued"] += table.issued.map(delays)
    table = table.sample(frac=0.97, random_state=seed)
    file = opened(tmp_path, table, minutes)
    times = pd.date_range(DAY[0], DAY[-1], freq=f"{minutes}min")[:: 60 // minutes + 1]
    for lead in rng.integers(1, 20 * 60 // minutes, 3).tolist():
        expected = newest_in_time(table, times, lead, minutes)
        np.testing.assert_array_equal(medians(file, times, lead), expected)


def test_the_longest_lead_works_and_the_next_is_refused_with_it(tmp_path):
    file, times = opened(tmp_path, archive()), DAY.to_numpy()
    assert file.at_lead(1).longest_lead(times) == 14
    file.at_lead(14).require("mine", times, 14)
    message = "2020-07-11 01:00 is decided at 2020-07-10 11:00 .* allows `lead_intervals` up to 14"
    with pytest.raises(sd.StudyError, match=message):
        file.at_lead(15).require("mine", times, 15)


def test_values_that_were_all_issued_afterwards_allow_no_lead(tmp_path):
    file = opened(tmp_path, archive(1, [-1]))
    with pytest.raises(sd.StudyError, match="No lead would work"):
        file.at_lead(1).require("mine", DAY.to_numpy(), 1)


def test_finer_values_are_averaged_within_one_issue(tmp_path):
    table = archive(
        every=1, horizons=np.arange(1, 13) / 4, wind=pd.Series(50.0, HOURS).asfreq("15min").ffill()
    )
    # The newest issue lacks the hour's first quarter, so the one before it gives all four.
    assert set(medians(opened(tmp_path, table), DAY)) == {150 - 2 * np.mean([1, 1.25, 1.5, 1.75])}


def test_steps_may_lengthen_with_the_horizon(tmp_path):
    table = archive(24, [0, 1, 2, 3, 4, 5, 6, 9, 12, 15, 18, 21]).assign(q50=lambda t: t.horizon)
    expected = [0, 1, 2, 3, 4, 5, *np.repeat([6, 9, 12, 15, 18, 21], 3)]
    assert medians(opened(tmp_path, table, known_hours_ahead=0), DAY).tolist() == expected


def test_chosen_horizons_of_hourly_issues_are_not_held(tmp_path):
    table = archive(1, [6, 12, 18]).assign(q50=lambda rows: rows.horizon)
    assert set(medians(opened(tmp_path, table), DAY, lead=9)) == {12}


def test_a_missing_row_is_served_by_an_older_issue_and_not_by_the_row_before(tmp_path):
    table = archive().assign(q50=lambda rows: rows.horizon)
    table = table[(table.issued != DAY[0]) | (table.horizon != 3)]
    assert medians(opened(tmp_path, table), DAY[1:5]).tolist() == [1, 2, 9, 4]


def test_timestamps_may_mark_ends_and_values_may_be_energies(tmp_path):
    table = archive(12, range(2, 26, 2))
    as_ends = table.assign(valid=table.valid + 2 * HOUR, q50=2 * table.q50)
    file = opened(tmp_path, as_ends, timestamps="end", unit="MWh")
    expected = newest_in_time(table, DAY, 3, holds_minutes=120)
    np.testing.assert_allclose(medians(file, DAY, 3), expected)


@pytest.mark.parametrize(("timestamps", "shift"), [("start", 0), ("end", 1)])
def test_a_cutoff_is_issued_when_its_interval_has_ended(tmp_path, timestamps, shift):
    table = archive(1, [1, 2, 3]).assign(q50=lambda rows: rows.horizon)
    table[["issued", "valid"]] += shift * HOUR
    file = opened(tmp_path, table.rename(columns={"issued": "cutoff"}), timestamps=timestamps)
    assert [set(medians(file, DAY, lead)) for lead in (1, 2, 3)] == [{1}, {2}, {3}]


def test_another_years_archive_moves_to_the_studys_dates_with_its_issues(tmp_path):
    table = archive()
    table.assign(
        **{name: table[name] - pd.DateOffset(years=7) for name in ("issued", "valid")}
    ).to_csv(tmp_path / "f.csv")
    file = open_forecast(tmp_path / "f.csv", actual_of(60, 2000, year=2013, scale=2), point="q50")
    np.testing.assert_array_equal(medians(file, DAY, 4), 2 * newest_in_time(table, DAY, 4))
    assert file.at_lead(4).longest_lead(DAY.to_numpy()) == 14


@pytest.mark.parametrize("day", ["2021-03-28", "2021-10-31"])
@pytest.mark.parametrize("layout", ["time", "newest first", "by time", "horizon"])
def test_local_times_are_followed_through_a_change_of_clocks(tmp_path, day, layout):
    times = pd.date_range(pd.Timestamp(day) - 24 * HOUR, periods=72, freq="h")  # in UTC
    table = archive(5, wind=pd.Series(np.arange(72.0), times))
    local = table.assign(
        **{
            name: table[name]
            .dt.tz_localize("UTC")
            .dt.tz_convert("Europe/Berlin")
            .dt.tz_localize(None)
            for name in ("issued", "valid")
        }
    )
    local = {
        "newest first": local[::-1],
        "by time": local.loc[table.valid.sort_values().index],
    }.get(layout, local)
    keys = {"horizon": "horizon"} if layout == "horizon" else {}
    local.drop(columns="valid" if keys else "horizon").to_csv(tmp_path / "f.csv", index=False)
    file = open_forecast(tmp_path / "f.csv", point="q50", time_zone="Europe/Berlin", **keys)
    if keys:  # the autumn clock shows this issue's time twice, so its horizons have no start
        table = table[table.issued != "2021-10-31 01:00"]
    np.testing.assert_array_equal(
        medians(file, times[20:], 2), newest_in_time(table, times[20:], 2)
    )


def test_two_issues_in_the_repeated_hour_keep_their_own_horizons(tmp_path):
    issued = ["2021-10-31 02:00"] * 4
    table = pd.DataFrame({"issued": issued, "h": [2, 3, 2, 3], "q50": [1, 2, 3, 4]})
    file = opened(tmp_path, table, horizon="h", time_zone="Europe/Berlin", utc_offset=1)
    assert medians(file, pd.date_range("2021-10-31 03:00", periods=3, freq="h")).tolist() == [
        1,
        3,
        4,
    ]


def test_an_issue_in_the_repeated_hour_counts_as_the_later(tmp_path):
    times = pd.date_range("2021-10-31 03:00", periods=6, freq="h")
    table = pd.DataFrame({"issued": "2021-10-31 02:00", "valid": times, "q50": 1})
    forecast = opened(tmp_path, table, time_zone="Europe/Berlin", utc_offset=1).at_lead(1)
    assert forecast.longest_lead(times.to_numpy()) == 2


def test_each_time_keeps_its_own_zone(tmp_path):
    table = archive()
    mixed = table.assign(issued=table.issued.dt.tz_localize("UTC"), valid=table.valid + 2 * HOUR)
    file = opened(tmp_path, mixed, time_zone="Europe/Berlin")
    np.testing.assert_array_equal(medians(file, DAY, 3), newest_in_time(table, DAY, 3))

    unclear = table.assign(valid=table.valid.dt.tz_localize("UTC"))
    with pytest.raises(sd.StudyError, match=r"mine.time_zone: .* issued \(column 1\) does not"):
        opened(tmp_path, unclear)


def test_a_bad_value_refuses_only_a_study_that_would_use_it(tmp_path):
    table = archive()
    row = table.index[(table.issued == DAY[0]) & (table.horizon == 9)][0]
    table.loc[row, "q50"] = -999
    file = opened(tmp_path, table)
    file.at_lead(1).require("mine", DAY.to_numpy(), 1)
    with pytest.raises(sd.StudyError, match=f"f.csv, row {row + 2}: -999 is far below zero"):
        file.at_lead(6).require("mine", DAY.to_numpy(), 6)


@pytest.mark.parametrize("has_issue_times", [True, False])
def test_a_symmetric_band_may_have_any_width_but_a_stray_value_is_a_fault(
    tmp_path, has_issue_times
):
    table = archive(1, [1]).drop(columns=["horizon"] if has_issue_times else ["horizon", "issued"])
    table = table.assign(q10=table.q50 - 1500.004, q90=table.q50 + 1500).round({"q10": 2})
    forecast = opened(tmp_path, table, point=None, quantiles="q*").at_lead(1)
    forecast.require("mine", DAY.to_numpy(), 1)
    expected_mw = table.set_index("valid").q90[DAY]
    np.testing.assert_allclose(forecast.series.at(DAY.to_numpy())[:, 2], expected_mw)

    table.loc[table.valid == DAY[5], "q10"] = -32768
    with pytest.raises(sd.StudyError, match="is far below zero"):
        opened(tmp_path, table, point=None, quantiles="q*").at_lead(1).require(
            "mine", DAY.to_numpy(), 1
        )


def test_a_date_alone_is_midnight_if_other_files_have_a_time_of_day(tmp_path):
    table = archive(12, range(1, 30)).drop(columns="horizon")
    for issued, rows in table.groupby("issued"):
        rows.to_csv(tmp_path / f"{issued:%d%H}.csv", index=False)
    file = open_forecast(tmp_path, actual_of(60, 1000), point="q50")
    np.testing.assert_allclose(medians(file, DAY), newest_in_time(table, DAY, 1))
    with pytest.raises(sd.StudyError, match="gives no time of day"):
        open_forecast(tmp_path / "*00.csv", actual_of(60, 1000), point="q50")


def test_the_time_at_which_a_file_was_saved_is_no_issue(tmp_path):
    table = archive(1, [1]).drop(columns="issued").assign(created="2024-05-01 09:30")
    assert not opened(tmp_path, table).at_lead(1).has_issue_times
    updated = archive(1, [-1]).rename(columns={"issued": "updated"})
    assert opened(tmp_path, updated).at_lead(1).has_issue_times
    assert not opened(tmp_path, updated, issued=False).at_lead(1).has_issue_times


def test_issues_without_a_time_of_day_need_a_setting(tmp_path):
    table = archive(24, range(24, 72))
    with pytest.raises(sd.StudyError, match=r"gives no time of day.*known_hours_ahead"):
        opened(tmp_path, table)
    at_18 = table.assign(issued=table.issued + pd.Timedelta("18h"))
    found_mw = medians(opened(tmp_path, table, known_hours_ahead=6), DAY, 12)
    np.testing.assert_array_equal(found_mw, newest_in_time(at_18, DAY, 12))
    with pytest.raises(sd.StudyError, match="is for a file without times of issue"):
        opened(tmp_path, at_18, known_hours_ahead=6)


@pytest.mark.parametrize(
    ("lead", "at_noon_mw", "error_mw", "bias_mw", "persistence_mw"),
    [
        (1, 14_759, 2595.7, 2169.8, 232.9),
        (8, 14_759, 2603.0, 2179.0, 1261.8),
        (48, 14_931, 2630.5, 2326.5, 3704.6),
    ],
)
def test_elexons_archive(metered, caplog, lead, at_noon_mw, error_mw, bias_mw, persistence_mw):
    times = pd.date_range("2024-01-24", "2024-01-30 23:30", freq="30min").to_numpy()
    wind = MeteredLoad(str(metered / "elexon/fuelhh.csv"), "generation", utc_offset=0).read(30)
    file = open_forecast(metered / "elexon/windfor.csv", actual_of(30, 22_000), point="generation")
    actual_mw = wind.at(times)[:, 0]
    errors_mw = medians(file, times, lead) - actual_mw
    before_mw = wind.at(times - lead * np.timedelta64(30, "m"))[:, 0]
    assert medians(file, ["2024-01-25 12:00"], lead) == [at_noon_mw]
    assert np.abs(errors_mw).mean() == pytest.approx(error_mw, abs=0.05)
    assert errors_mw.mean() == pytest.approx(bias_mw, abs=0.05)
    assert np.abs(before_mw - actual_mw).mean() == pytest.approx(persistence_mw, abs=0.05)
    assert not caplog.text
