"""Each value is read at the time that it is for, or the file is refused."""

import numpy as np
import pandas as pd
import pyarrow
import pyarrow.parquet
import pytest

import scenario_dispatch as sd
from scenario_dispatch import StudyError
from support.meter_files import check, csv, frame, read, written
from support.systems import system_of

HOURLY = frame(minutes=60)
HOUR = pd.Timedelta(hours=1)


def with_times(folder, rows=HOURLY, **hours_later):
    """A column of times for each heading, and then the wind."""
    columns = {name: rows.index + hours * HOUR for name, hours in hours_later.items()}
    return written(folder, pd.DataFrame(columns | {"wind": rows.wind.values}).to_csv(index=False))


@pytest.mark.parametrize(
    "hours_later",
    [
        {"publishTime": 1, "startTime": 0},
        {"issue_time": -1, "valid_time": 0},
        {"Created at": -24, "Time": 0},
        {"origin": -3, "target": 0},
        {"cutoff": -1, "ds": 0},
        {"available_from": 2, "time": 0},
        {"LASTCHANGED": 1, "SETTLEMENTDATE": 0},
        {"issue_time_utc": 5, "valid_time": 0},
        {"End": 1, "Start": 0},
        {"Start": 0, "Stop": 1},
        {"Local time": 0, "UTC": 8},
        {"created_at": 0},
    ],
    ids=str,
)
def test_the_headings_tell_a_values_time_from_its_issue(tmp_path, hours_later):
    check(with_times(tmp_path, **hours_later), HOURLY, minutes=60)


@pytest.mark.parametrize(
    "hours_later",
    [
        {"t0": -1, "t1": 0},
        {"run": -24, "valid": 0},
        {"init_utc": 5, "valid": 0},
        {"issued": -1, "published": 0},
    ],
    ids=str,
)
def test_two_times_that_the_headings_do_not_explain_need_a_setting(tmp_path, hours_later):
    path, (first, second) = with_times(tmp_path, **hours_later), hours_later
    with pytest.raises(StudyError, match=rf"{first} \(column 1\) and {second} .*`wind.time`"):
        read(path, minutes=60)
    for setting in ({"time": second}, {"time": 2}, {"issued": first}):
        check(path, HOURLY, minutes=60, **setting)


def test_a_setting_that_names_no_column_of_times_lists_them(tmp_path):
    with pytest.raises(StudyError, match=r"wind.time: .* for 'wind'.*a \(column 1\); b \(col"):
        read(with_times(tmp_path, a=0, b=1), minutes=60, time="wind")


def test_an_issue_and_a_time_may_each_be_a_date_and_a_clock_or_a_number(tmp_path):
    header = "Issue date,Date,Issue time,Time,wind,load\n"
    text = csv(HOURLY, "2021-01-09,%Y-%m-%d,06:00,%H:%M", header)
    check(written(tmp_path, text), HOURLY, minutes=60)
    unix = HOURLY.index.as_unit("s").asi8 + 8 * 3600
    table = pd.DataFrame({"issued": unix - 7200, "valid_time": unix, "wind": HOURLY.wind.values})
    check(written(tmp_path, table.to_csv(index=False)), HOURLY, minutes=60)


def test_elexons_metered_wind_is_read_at_its_start_time(metered):
    path = metered / "elexon/fuelhh.csv"
    series, _ = read(path, "generation", offset=0, capacity=22_000)
    table = pd.read_csv(path)
    time = pd.to_datetime(table.startTime).dt.tz_localize(None).to_numpy("datetime64[m]")
    np.testing.assert_array_equal(series.at(time)[:, 0], table.generation)


@pytest.mark.parametrize(
    "stamp", ["%Y%m%d%H", "%Y%m%d_%H", "%Y-%m-%dT%H", "%Y%m%d%H%M", "%Y%m%d%H.0"]
)
def test_a_date_may_run_on_into_its_hour(tmp_path, stamp):
    check(written(tmp_path, csv(HOURLY, stamp)), HOURLY, minutes=60)


@pytest.mark.parametrize("as_index", [False, True])
def test_int96_timestamps_are_in_utc(tmp_path, as_index):
    table = HOURLY.shift(8, "h")
    table = pyarrow.Table.from_pandas(table if as_index else table.reset_index(names="time"))
    path = tmp_path / "a.parquet"
    pyarrow.parquet.write_table(table, path, use_deprecated_int96_timestamps=True)
    check(path, HOURLY, minutes=60)


def on_chicagos_clock(start, minutes):
    """Rows in standard time, and their local times."""
    rows = frame(start, 3, minutes)
    return rows, rows.index.tz_localize("Etc/GMT+6").tz_convert("America/Chicago")


CHICAGO = {"zone": "America/Chicago", "offset": -6}


def assert_reads_as(path, rows, minutes, **options):
    series, held = read(path, minutes=minutes, **CHICAGO | options)
    np.testing.assert_array_equal(series.at(rows.index.to_numpy())[:, 0], rows.wind)
    assert not held.any()


@pytest.mark.parametrize("order", [["Time", "flag"], ["flag", "Time"]], ids=str)
@pytest.mark.parametrize("ascending", [False, True])
@pytest.mark.parametrize("heading", ["Repeated Hour", "DSTFlag", "is_dst", "behind the time"])
def test_a_flag_tells_the_autumn_hours_passes_apart_in_any_order(
    tmp_path, heading, ascending, order
):
    rows, local = on_chicagos_clock("2020-10-31", 15)
    flag = np.where([time.fold for time in local.to_pydatetime()], "Y", "N")
    if heading == "is_dst":
        flag = np.array([int(bool(time.dst())) for time in local])
    table = pd.DataFrame({"Time": local.tz_localize(None), "flag": flag, "wind": rows.wind.values})
    table = table.sort_values(order, ascending=ascending)
    if heading == "behind the time":
        table["Time"] = table.Time.astype(str) + table.pop("flag").map({"Y": "*", "N": ""})
    text = table.rename(columns={"flag": heading}).to_csv(index=False)
    assert_reads_as(written(tmp_path, text), rows, 15)


def counted(start):
    """With each day's hours counted from 1."""
    rows, local = on_chicagos_clock(start, 60)
    hour = (local - local.normalize()) // HOUR + 1
    return rows, pd.DataFrame({"Date": local.date, "Hour Ending": hour, "wind": rows.wind.values})


@pytest.mark.parametrize("start", ["2020-10-31", "2020-03-07"])
def test_counted_hours_run_to_25_in_autumn_and_to_23_in_spring(tmp_path, start):
    rows, table = counted(start)
    assert_reads_as(written(tmp_path, table.to_csv(index=False)), rows, 60)
    saved = table.astype({"Hour Ending": float}).to_csv(index=False) + "Total,600,\n"
    assert_reads_as(written(tmp_path, saved), rows, 60)
    by_day = table.pivot(index="Date", columns="Hour Ending", values="wind")
    assert_reads_as(written(tmp_path, by_day.to_csv()), rows, 60, column=None)


def test_an_hour_25_may_also_be_the_repeated_hour_in_its_place(tmp_path):
    rows, table = counted("2020-10-31")
    is_autumn = table.Date.astype(str) == "2020-11-01"
    table.loc[is_autumn, "Hour Ending"] = [1, 2, 25, *range(3, 25)]
    assert_reads_as(written(tmp_path, table.to_csv(index=False)), rows, 60)


@pytest.mark.parametrize(
    ("zone", "cause"), [(None, "no time zone is known"), ("Europe/Rome", "clocks in Europe/Rome")]
)
def test_an_hour_25_needs_a_zone_whose_clocks_go_back_that_day(tmp_path, zone, cause):
    path = written(tmp_path, counted("2020-10-31")[1].to_csv(index=False))
    with pytest.raises(StudyError, match=f"row 49: has an hour 25, but {cause}.*wind.time_zone"):
        read(path, zone=zone, minutes=60)


QUARTERS = frame(minutes=15)


def changing(hourly_days):
    """Four days, of which those are given by the hour."""
    days = [QUARTERS[96 * day : 96 * day + 96] for day in range(4)]
    return pd.concat(d.resample("h").mean() if i in hourly_days else d for i, d in enumerate(days))


@pytest.mark.parametrize("is_end", [False, True])
@pytest.mark.parametrize("hourly_days", [{0, 1}, {3}, {1}, {0, 2, 3}], ids=str)
def test_energies_are_converted_by_the_step_that_each_has(tmp_path, hourly_days, is_end):
    rows = changing(hourly_days)
    hours = np.where(np.isin(rows.index.day - 11, [*hourly_days]), 1, 0.25)
    energy = rows.mul(hours, axis=0).set_axis(
        rows.index + int(is_end) * pd.to_timedelta(hours, "h")
    )
    header = f"Interval {'end' if is_end else 'start'},Wind [MWh],Load\n"
    series, held = read(written(tmp_path, csv(energy, header=header)), minutes=60)
    np.testing.assert_allclose(series.values_mw[:, 0], QUARTERS.wind.resample("h").mean())
    assert not held.any()


def test_a_coarser_stretch_is_refused_and_not_held(tmp_path):
    series, _ = read(written(tmp_path, csv(changing({0, 1}))), minutes=15)
    message = "row 50: the step changes at 2021-01-13 00:00 .* Set `interval_minutes: 60`"
    with pytest.raises(StudyError, match=message):
        series.rows("2021-01-12", 1)
    fine_mw = series.values_mw[series.rows("2021-01-13", 2), 0]
    np.testing.assert_array_equal(fine_mw, QUARTERS.wind[192:])


def test_the_same_holds_for_a_pandas_series():
    system = system_of([(0, 0, 900, 900, 25)], [(0, 2000)], [600] * 96, minutes=15)
    with pytest.raises(StudyError, match="the step changes at 2021-01-13 00:00"):
        sd.make_wind(system, changing({0, 1}).wind).output.rows("2021-01-12", 1)


def test_intervals_that_lie_between_the_studys_get_a_warning(tmp_path, caplog):
    read(written(tmp_path, csv(HOURLY, "%Y-%m-%d %H:%MZ")), minutes=60, offset=5.5)
    assert "start 30 minutes after the study's" in caplog.text


def test_a_marker_is_refused_where_the_limits_alone_would_allow_it(tmp_path):
    for column, marker, capacity in (("wind", -999, 60_000), ("load", 9999, None)):
        rows = HOURLY.copy()
        rows.loc[rows.index[30], column] = marker
        series, _ = read(written(tmp_path, csv(rows)), column, minutes=60, capacity=capacity)
        with pytest.raises(StudyError, match=f"a.csv, row 32: {marker} is far"):
            series.rows("2021-01-12", 1)
