"""An archive may be spread over files, whose names or folders may give the times of issue."""

import zipfile

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd
from support.archive_layouts import (
    BY_HORIZON,
    FULL,
    HORIZON,
    IN_ROWS,
    LONG,
    PATTERN,
    QUANTILES,
    WIDE,
    check,
    read,
)
from support.forecast_files import HOURS, archive, medians, newest_in_time, open_forecast
from support.system_files import edit


@pytest.mark.parametrize(
    ("dropped", "keys"),
    [
        (["horizon"], PATTERN),
        (["horizon", "issued"], PATTERN | {"issued": "file name"}),
        (["valid", "issued"], HORIZON | {"issued": "file name"}),
    ],
)
def test_a_folder_or_zip_may_hold_a_file_for_each_issue(tmp_path, dropped, keys):
    (tmp_path / "runs").mkdir()
    with zipfile.ZipFile(tmp_path / "runs.zip", "w") as zipped:
        for issued, rows in FULL.groupby("issued"):
            name, text = (
                f"wind_{issued:%Y%m%d%H}.csv",
                rows.drop(columns=dropped).to_csv(index=False),
            )
            (tmp_path / "runs" / name).write_text(text)
            zipped.writestr(name, text)
    check(tmp_path / "runs", **keys)
    check(tmp_path / "runs.zip", **keys)


def saved_by_name(folder, name, hours_from_utc=0):
    for issued, rows in BY_HORIZON.groupby("issued"):
        local = issued + pd.Timedelta(hours=hours_from_utc)
        rows.drop(columns="issued").to_csv(folder / f"{local:{name}}.csv", index=False)
    return folder


@pytest.mark.parametrize(
    ("name", "hours_from_utc"),
    [
        ("%Y-%m-%dT%H:%M:%S-05:00", -5),
        ("%Y-%m-%dT%H:%M-05:00", -5),
        ("%Y-%m-%dT%H-05:00", -5),
        ("%Y%m%dT%H%M+0530", 5.5),
        ("%Y%m%d_%H_UTC+1", 1),
        ("%Y%m%d%H_gmt-8_wind", -8),
        ("wind_%Y%m%d_%I%p", 0),
        ("wind %Y-%m-%d %I.%M %p UTC", 0),
        ("wind_%Y%m%d_%H_amprion", 0),
        ("wind-%Y-%m-%d-%H-%M-%S", 0),
        ("gfs.%Y%m%d.t%Hz", 0),
    ],
)
def test_the_time_in_a_files_name_keeps_its_offset_and_its_half_of_the_day(
    tmp_path, name, hours_from_utc
):
    check(saved_by_name(tmp_path, name, hours_from_utc), issued="file name", **HORIZON)


@pytest.mark.parametrize("name", ["%Y%m%d%H_EST", "EST_%Y%m%d%H", "%Y%m%dT%H%M-0500"])
def test_what_may_be_a_zone_in_a_files_name_asks_for_the_setting(tmp_path, name):
    saved_by_name(tmp_path, name, -5)
    with pytest.raises(sd.StudyError, match=r"^mine.time_zone: .* '(EST|-0500)', which may be"):
        read(tmp_path, issued="file name", **HORIZON)
    check(tmp_path, issued="file name", time_zone="Etc/GMT+5", **HORIZON)


@pytest.mark.parametrize(
    ("table", "partitions", "keys"),
    [
        (WIDE, ["issued"], PATTERN),
        (BY_HORIZON.rename(columns={"issued": "run"}), ["run"], HORIZON | {"issued": "run"}),
        (LONG, ["issued"], IN_ROWS),
        (
            WIDE.assign(issued=WIDE.issued.dt.date, issued_hour=WIDE.issued.dt.hour, model="a"),
            ["model", "issued", "issued_hour"],
            PATTERN | {"where": {"model": "a"}},
        ),
    ],
)
def test_a_partitioned_data_set_has_its_issues_in_the_names_of_its_folders(
    tmp_path, table, partitions, keys
):
    table.to_parquet(tmp_path / "set", partition_cols=partitions, index=False)
    check(tmp_path / "set", **keys)


@pytest.mark.parametrize("dropped", [[], ["issued"]])
def test_a_partition_may_hold_csv_and_may_repeat_its_column(tmp_path, dropped):
    for issued, rows in WIDE.groupby("issued"):
        (folder := tmp_path / f"issued={issued:%Y%m%d%H}").mkdir()
        rows.drop(columns=dropped).to_csv(folder / "part.csv", index=False)
    check(tmp_path, **PATTERN)


def test_files_that_overlap_without_times_of_issue_ask_for_them(tmp_path):
    for i, (_, rows) in enumerate(WIDE.groupby("issued")):
        rows.drop(columns="issued").to_csv(tmp_path / f"{i}.csv", index=False)
    with pytest.raises(
        sd.StudyError, match=r"set `mine.issued` to the column .* or to `file name`"
    ):
        read(tmp_path, **PATTERN)
    with pytest.raises(sd.StudyError, match=r"0.csv has no time in it"):
        read(tmp_path, issued="file name", **PATTERN)
    WIDE.to_csv(tmp_path / "all.csv", index=False)
    with pytest.raises(sd.StudyError, match=r"0.csv does not say when its values were issued"):
        read(tmp_path, **PATTERN)


def test_each_quantile_may_have_a_file_of_its_own(tmp_path):
    for name in QUANTILES:
        WIDE[["issued", "valid", name]].to_csv(tmp_path / f"{name}.csv", index=False)
    check(tmp_path, quantiles={p: name for name, p in QUANTILES.items()})


def test_members_must_be_the_same_in_every_file(tmp_path):
    WIDE[:50].to_csv(tmp_path / "a.csv", index=False)
    WIDE[50:].drop(columns="q90").to_csv(tmp_path / "b.csv", index=False)
    with pytest.raises(sd.StudyError, match=r"b.csv, row 2: lacks the member 'q90', which .*a.csv"):
        read(tmp_path, members="q*")


def test_files_that_share_a_layout_keep_their_own_columns_dates_and_rows(tmp_path):
    """Each fourth file differs in one way from the one before it."""
    table = archive().drop(columns="horizon")
    for i, (issued, rows) in enumerate(table.groupby("issued")):
        options = {}
        if i % 8 == 3:
            rows = rows[["valid", "issued", "q90", "q50", "q10"]]
        if i % 8 == 7:
            options = {"sep": ";", "decimal": ",", "date_format": "%Y%m%d%H"}
        rows.to_csv(tmp_path / f"{issued:%Y%m%d%H}.csv", index=False, **options)
    times = HOURS[24:-24]
    read_mw = medians(open_forecast(tmp_path, quantiles="q*"), times)
    np.testing.assert_array_equal(read_mw, newest_in_time(table, times, lead=1))

    edit(tmp_path / "2020070306.csv", "2020-07-03 09:00:00", "2020-07-03 29:00:00")
    with pytest.raises(sd.StudyError, match=r"2020070306\.csv, row 4: '29:00:00' is not a time"):
        open_forecast(tmp_path, quantiles="q*")
