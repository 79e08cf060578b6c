"""Files that could pass for something else are read rightly, or refused with their true cause."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import scenario_dispatch as sd
from support import meter_files
from support.forecast_files import HOURS, actual_of, archive, medians, newest_in_time, open_forecast

DAY = HOURS[240:264]
TABLE = archive().drop(columns="horizon")
WEATHER = pd.DataFrame({"speed": np.arange(len(HOURS))}, HOURS).rename_axis("time")


def opened(folder, text, **keys):
    (folder / "f.csv").write_text(text)
    return open_forecast(folder / "f.csv", actual_of(60, 1000), **keys)


def with_headings(*headings):
    return pd.DataFrame([range(1, len(headings) + 1)] * len(HOURS), HOURS, headings).to_csv()


@pytest.mark.parametrize(
    ("headings", "pattern", "probabilities"),
    [
        (["mean", "0.1", "0.5", "0.95"], "0.*", [0.1, 0.5, 0.95]),
        (["q0_1", "q0_5", "q0_95"], "q0_*", [0.1, 0.5, 0.95]),
        (["q10", "q50", "q90"], "q*0", [0.1, 0.5, 0.9]),
        (["site1_q10", "site1_q90"], "site1*", [0.1, 0.9]),
        (["mw_mean", "mw_10", "mw_50", "mw_90"], "mw*", [0.1, 0.5, 0.9]),
    ],
)
def test_a_pattern_takes_the_whole_number_in_a_heading(tmp_path, headings, pattern, probabilities):
    forecast = opened(tmp_path, with_headings(*headings), quantiles=pattern).at_lead(1)
    assert forecast.probabilities.tolist() == probabilities


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (with_headings("mw", "mw_p10", "mw_p90"), {"quantiles": "mw*"}, "matches 'mw'"),
        (
            WEATHER.assign(Stamp=HOURS.floor("D") + pd.Timedelta("9h")).to_csv(),
            {"point": "speed", "time": "time"},
            r"^mine.issued: .*Stamp \(column 3\)",
        ),
        (
            WEATHER.to_csv() + "\n" + WEATHER.add_prefix("top ").rename_axis("Zeit").to_csv(),
            {"point": "speed"},
            "row 291: starts a table with other headings",
        ),
        (
            "latitude,timezone\n50,Europe/Berlin\n\n" + WEATHER.to_csv(),
            {"point": "speed"},
            "^mine.time_zone: .* names Europe/Berlin above its headings",
        ),
        (
            "Date,Settlement Period,mw\n" + "".join(f"2020-07-06,{i},5\n" for i in range(1, 49)),
            {"point": "mw"},
            r"as a number, in Settlement Period \(column 2\)",
        ),
        (
            pd.DataFrame(np.arange(72).reshape(24, 3), columns=HOURS[:72:24].date).to_csv(),
            {"point": 2},
            "has a column for each day",
        ),
    ],
    ids=["central", "second time", "second table", "zone above", "periods", "column a day"],
)
def test_an_ambiguous_file_is_refused(tmp_path, text, keys, message):
    with pytest.raises(sd.StudyError, match=message):
        opened(tmp_path, text, **keys)


def test_a_zone_above_the_header_is_read_once_a_setting_confirms_it(tmp_path):
    text = "latitude,timezone\n50,GMT\n\n" + WEATHER.to_csv()
    file = opened(tmp_path, text, point="speed", time_zone="UTC", utc_offset=1)
    assert medians(file, DAY).tolist() == list(range(239, 263))


def test_a_date_written_as_midnight_takes_its_time_from_the_next_column(tmp_path):
    table = TABLE.assign(
        valid=TABLE.valid.dt.strftime("%Y-%m-%dT00:00:00Z"), clock=TABLE.valid.dt.time
    )
    file = opened(tmp_path, table.to_csv(index=False), point="q50", time_zone="UTC")
    np.testing.assert_allclose(medians(file, DAY, 3), newest_in_time(TABLE, DAY, 3))


@pytest.mark.parametrize("timestamps", ["start", "end"])
def test_hours_that_an_issue_lacks_come_from_the_one_before(tmp_path, timestamps):
    older = pd.DataFrame({"issued": DAY[0] - pd.Timedelta("18h"), "valid": DAY, "mw": 500})
    newer = older.assign(issued=DAY[0] - pd.Timedelta("6h"), mw=range(100, 124)).drop([5, 7, 9])
    table = pd.concat([older, newer])
    table["valid"] += pd.Timedelta(hours=int(timestamps == "end"))
    file = opened(tmp_path, table.to_csv(index=False), point="mw", timestamps=timestamps)
    assert medians(file, DAY[4:11]).tolist() == [104, 500, 106, 500, 108, 500, 110]


@pytest.mark.parametrize("pattern", ["", "**/*.parquet"])
def test_partitions_are_columns_and_a_writers_leftovers_are_skipped(tmp_path, caplog, pattern):
    table = TABLE.assign(run=TABLE.issued.dt.strftime("%Y%m%d%H")).drop(columns="issued")
    models = pd.concat([table.assign(model="a"), table.assign(model="b", q50=7.0)])
    models.to_parquet(tmp_path, partition_cols=["model", "run"], index=False)
    (tmp_path / "_temporary").mkdir()
    (tmp_path / "_temporary/part.parquet").write_bytes(b"PAR1 half written")
    (tmp_path / "_SUCCESS").touch()
    path, actual = tmp_path / pattern, actual_of(60, 1000)
    file = open_forecast(path, actual, point="q50", issued="run", where={"model": "a"})
    np.testing.assert_allclose(medians(file, DAY, 3), newest_in_time(TABLE, DAY, 3))
    assert not caplog.text
    with pytest.raises(sd.StudyError, match=r"two columns of times that differ.*run"):
        open_forecast(path, actual, point="q50", where={"model": "a"})
    with pytest.raises(sd.StudyError, match="choose one with `where`"):
        open_forecast(path, actual, point="q50", issued="run")


def test_a_partition_of_metered_data_is_no_column_of_values(tmp_path):
    rows = meter_files.frame()[["wind"]].assign(year=2021)
    sites = pd.concat([rows.assign(site="a"), rows.assign(site="b", wind=0.0)])
    sites.to_parquet(tmp_path, partition_cols=["site", "year"])
    meter_files.check(tmp_path, column=None, where={"site": "a"})


def test_an_archive_is_refused_if_one_of_its_files_lacks_the_column(tmp_path):
    TABLE[:-18].to_csv(tmp_path / "early.csv", index=False)
    TABLE[-18:].rename(columns={"q50": "median"}).to_csv(tmp_path / "late.csv", index=False)
    with pytest.raises(sd.StudyError, match=r"late.csv has no column .* older issues would take"):
        open_forecast(tmp_path, actual_of(60, 1000), point="q50")


@pytest.mark.parametrize("cell", ["CP1048576", "XFD1048576"])
def test_a_stray_cell_far_out_in_a_workbook_is_named(tmp_path, cell):
    book = openpyxl.Workbook()
    book.active.append(["Time", "Wind"])
    book.active[cell] = "x"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(sd.StudyError, match=f"a.xlsx: a sheet reaches to {cell}, and the limit"):
        meter_files.read(tmp_path / "a.xlsx")
