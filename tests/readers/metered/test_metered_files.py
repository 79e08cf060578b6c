"""Operators' files: their layouts, stamps, clocks and holes."""

import re

import numpy as np
import pandas as pd
import pytest

from scenario_dispatch import StudyError
from support.meter_files import check, csv, frame, on_the_clock, read, write_workbook, written
from support.saved_as import SAVED_AS

ROWS = frame()
PACIFIC = "America/Los_Angeles"


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_file_saved_by_a_spreadsheet_reads_like_a_clean_one(tmp_path, form):
    (tmp_path / "a.csv").write_bytes(SAVED_AS[form](csv(ROWS).replace("1150.5", "1150.4")))
    check(tmp_path / "a.csv", ROWS.replace(1150.5, 1150.4))


@pytest.mark.parametrize(
    "stamp",
    [
        *("%m/%d/%y %H:%M", "%d/%m/%Y %H:%M:%S", "%d.%m.%y %H.%M", "%-m/%-d/%Y %-I:%M:%S %p"),
        *("%d-%b-%Y %H:%M:%S", "%d%b%y %H:%M", '"%a, %B %d, %Y %H:%M"', "%y-%m-%d %H:%M"),
        *("%Y%m%d%H%M", "%Y-%m-%dT%H:%M:%S.000-08:00", "%d.%m.%Y %H:%M - 31.12.2021 00:00"),
    ],
)
def test_stamps_are_read_in_any_usual_form(tmp_path, stamp):
    check(written(tmp_path, csv(ROWS, stamp)))


@pytest.mark.parametrize(
    ("text", "column"),
    [
        (csv(ROWS, header=""), 2),
        (csv(ROWS, header=""), "2"),
        (csv(ROWS, header="sep=,\n"), 2),
        (csv(ROWS, "%d/%m/%Y,%H:%M", "Day,Hour,Wind,Load\n"), "wind"),
        (csv(ROWS, "%Y-%m-%d 00:00:00,%H:%M:%S", ""), 3),
        (csv(ROWS, header="Wind report\nMade,2024-05-06\n\nTime,Wind,Load\n,MW,MW\n"), "wind"),
        (csv(ROWS, header="Time,Wind  (id 79687),Wind forecast\n"), 79687),
        (csv(ROWS, header="Time,Wind,Wind forecast\n"), "WIND"),
        (re.sub(r",[^,]*\n", ",ALL\n", csv(ROWS)), None),
        (csv(ROWS.shift(8, "h"), header="Time (UTC),Wind,Load\n"), "wind"),
        (csv(ROWS[:50]) + csv(ROWS[40:]) + "Total,,1\n", "wind"),
        (csv(ROWS.sample(frac=1, random_state=0)), "wind"),
        (csv(ROWS).replace(" 00:00", ""), "wind"),
        (csv(ROWS).replace("2021-01-13 00:00", "2021-01-12 24:00"), "wind"),
        (csv(ROWS).replace("2021-01-13 05:00", "2021-01-13 04:59:58"), "wind"),
        (ROWS.set_index(44207 + np.arange(192) / 48).to_csv(), "wind"),
    ],
)
def test_the_column_is_found_in_any_usual_layout(tmp_path, text, column):
    check(written(tmp_path, text), column=column)


@pytest.mark.parametrize("ending", ["xlsx", "xls"])
def test_a_workbook_gives_the_series_of_a_csv_from_every_sheet_that_has_the_column(
    tmp_path, ending
):
    rows = [[t.to_pydatetime(), wind, load] for t, wind, load in ROWS.itertuples()]
    texts = [[f"{t:%m/%d/%y}", f"{t:%H:%M}", load, str(wind)] for t, wind, load in rows[100:]]
    sheets = {
        "Notes": [["Updated", rows[0][0]]],
        "First": [["A title"], [], ["Time", "Wind", "Load"], *rows[:110]],
        "Second": [["Date", "Time", "Load", "Wind"], *texts],
        "Prices": [["Time", "Price"], *([t, 5] for t, *_ in rows)],
    }
    write_workbook(tmp_path / f"a.{ending}", sheets)
    check((tmp_path / f"a.{ending}").rename(tmp_path / "b.xls"))


def test_many_files_are_joined_and_settle_each_others_dates(tmp_path, caplog):
    for day, rows in ROWS.groupby(ROWS.index.day):
        written(tmp_path, csv(rows, "%d/%m/%Y %H:%M"), f"wind [{day}].csv")
    written(tmp_path, csv(ROWS, header="Time,Price,Other\n"), "prices.csv")
    written(tmp_path, "locked", "~$wind.xlsx")
    check(tmp_path / "*wind*")
    assert not caplog.text
    check(tmp_path)
    assert "is skipped" in caplog.text and "prices.csv" in caplog.text


def test_files_of_different_steps_are_averaged_to_the_interval(tmp_path):
    hourly = ROWS.resample("h").mean()
    written(tmp_path, csv(hourly[:48]), "old.csv")
    written(tmp_path, csv(ROWS[96:]), "new.csv")
    check(tmp_path, hourly, minutes=60)
    with pytest.raises(StudyError, match=r"old.csv: has a value every 60 minutes"):
        read(tmp_path / "old.csv")
    series, _ = read(tmp_path)
    np.testing.assert_array_equal(series.values_mw[series.rows("2021-01-13", 2), 0], ROWS.wind[96:])
    with pytest.raises(StudyError, match=r"new.csv, row 2: the step changes .* 60 minutes apart"):
        series.rows("2021-01-12", 1)


@pytest.mark.parametrize("start", ["2021-03-13", "2021-11-06"])
def test_clock_time_becomes_standard_time_and_needs_its_zone(tmp_path, start):
    rows, local = on_the_clock(start)
    check(written(tmp_path, csv(local, "%Y-%m-%dT%H:%M%z")), rows)
    by_stamp = local.tz_localize(None).sort_index(kind="stable")
    for order in (local[::-1], by_stamp, pd.concat([local, local]), local):
        check(written(tmp_path, csv(order)), rows, zone=PACIFIC)
    with pytest.raises(StudyError, match=r"a.csv, row 5\d: .*clocks go.*`wind.time_zone`"):
        read(tmp_path)


def test_standard_time_is_not_taken_for_clock_time(tmp_path):
    with pytest.raises(StudyError, match=r"row 54: has a value at 2021-03-14 02:00.*time_zone"):
        read(written(tmp_path, csv(frame("2021-03-13"))), zone=PACIFIC)
    with pytest.raises(StudyError, match=r"wind.time_zone: .*such as Europe/Dublin"):
        read(tmp_path, zone="Europe/Dubln")


def test_an_autumn_hour_that_is_given_once_is_not_trusted(tmp_path):
    rows, local = on_the_clock("2021-10-30", "Europe/Dublin", 0)
    once = local[~local.tz_localize(None).index.duplicated()]
    series, held = read(written(tmp_path, csv(once)), zone="Europe/Dublin", offset=0)
    assert list(np.flatnonzero(held)) == [48, 49, 50, 51]
    np.testing.assert_array_equal(series.values_mw[~held, 0], rows.wind[~held])
    assert list(series.notes.kind[series.notes.kind != "spike"]) == [
        "autumn hour given once",
        "gap held",
    ]


def test_short_gaps_are_held_and_oddities_are_noted(tmp_path):
    rows = ROWS.assign(wind=1000 + np.arange(192) % 7 * 1.5)
    rows.iloc[10:12, 0], rows.iloc[30:34, 0], rows.iloc[60, 0] = np.nan, 1003.25, 1800
    rows.iloc[80:82, 0], rows.iloc[100:102, 0] = [-3, -4], [2010, 2020]
    series, held = read(written(tmp_path, csv(rows.drop(rows.index[20]))))
    expected = rows.wind.mask(np.arange(192) == 20).ffill().clip(0, 2000)
    np.testing.assert_array_equal(series.values_mw[:, 0], expected)
    assert list(np.flatnonzero(held)) == [10, 11, 20]
    found = [(kind, str(start)[8:], minutes) for kind, start, minutes, *_ in series.notes.rows()]
    assert found == [
        ("gap held", "11T05:00", 60),
        ("gap held", "11T10:00", 30),
        ("frozen", "11T15:00", 120),
        ("spike", "12T06:00", 30),
        ("clipped to zero", "12T16:00", 60),
        ("clipped to capacity", "13T02:00", 60),
    ]
    assert series.notes.where[0].endswith("a.csv, row 12")


def test_a_longer_gap_refuses_its_window_and_names_the_nearest_whole_one(tmp_path):
    series, _ = read(written(tmp_path, csv(ROWS.drop(ROWS.index[60:63]))))
    with pytest.raises(StudyError, match=r"row 62: .*T06:00 to .*T07:30.*starts on 2021-01-13\.$"):
        series.rows("2021-01-11", 2)
    with pytest.raises(StudyError, match="No window of that length is whole"):
        series.rows("2021-01-11", 3)
    assert series.month("2021-01") == slice(0, 192)


ROW = re.search(r"2021-01-12 06:00,[\d.]+", csv(ROWS))[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            csv(ROWS) + "2021-01-12 06:00,7,1",
            r"row 194: gives 7 for 2021-01-12 06:00.*row 62 gives",
        ),
        (csv(ROWS).replace(ROW, "2021-01-12 06:00,-999"), "row 62: -999 is far below zero"),
        (csv(ROWS).replace(ROW, "2021-01-12 06:00,9999"), "row 62: 9999 is far above"),
        (csv(ROWS).replace(ROW, "2021-01-12 06:00,12 MW"), "row 62: '12 MW' is not a plain number"),
        (csv(ROWS).replace(ROW, "2021-01-12 06:00,1,200"), "row 62: has 4 cells"),
        (csv(ROWS).replace(ROW, '2021-01-12 06:00,"5'), "row 62: .*never closed"),
        (csv(ROWS).replace("01-12 06:00", "02-30 06:00"), "row 62: .*does not exist"),
        (csv(ROWS).replace("01-12 06:00", "01-12 26:00"), "row 62: '26:00' is not a time of day"),
        (csv(ROWS).replace("2021-01-12 06:00", "1921-01-12 06:00"), "row 62: .*20 years"),
        (csv(ROWS[:96], "%m/%d/%Y %H:%M"), "row 2: .*may have its day or its month first"),
        (
            csv(ROWS, "%m/%d/%y %H:%M").replace("01/11/21", "2001-11-21"),
            "row 2: .*probably swapped",
        ),
        (csv(ROWS, "%m/%d/%y %H:%M").replace("01/14/", "14/01/"), "in the other order"),
        (csv(ROWS, "%Y-%m-%d,%H", "Day,Hour,Wind,Load\n"), "row 2: has a date but no time"),
        (csv(ROWS, header="Time,Wind A,Wind B\n"), "2 columns for 'wind'.*2: Wind A; 3: Wind B"),
        (csv(ROWS, header="Time,A,B\n"), "no column for 'wind'.*2: A; 3: B"),
        ("<html>Not found</html>", "has no column of dates"),
        ("PK\x03\x04 cut short", "cannot be read as a workbook"),
    ],
)
def test_bad_files_are_refused_with_row_and_cause(tmp_path, text, message):
    with pytest.raises(StudyError, match=f"a.csv.*{message}"):
        read(written(tmp_path, text))[0].month("2021-01")
