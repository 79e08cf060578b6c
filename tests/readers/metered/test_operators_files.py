"""What operators' files say of their unit and clock, and the shapes that they come in."""

import gzip
import zipfile
from datetime import datetime, time

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
import yaml
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from scenario_dispatch import StudyError
from scenario_dispatch.readers.metered.labels import edge_in, units_in, zone_in
from scenario_dispatch.readers.plausibility import with_scaled_load
from support.meter_files import check, csv, frame, on_the_clock, read, write_workbook, written
from support.plans import planned
from support.system_files import write_system
from support.workflow import COMMAND, SMALL, run

ROWS, JULY = frame(), frame("2021-07-11")
HOURLY = frame(minutes=60)
BERLIN = {"offset": 1}


@pytest.mark.parametrize(
    ("heading", "units"),
    [
        ("Wind an Land [MWh]", ["MWh"]),
        ("wind_kw", ["kW"]),
        ("OnshoreWindGWh", ["GWh"]),
        ("Wind (MWh/h)", ["MW"]),
        ("Wind (MW; SCADA 79687)", ["MW"]),
        ("Farm of 800 kW", []),
        ("Price, $/MWh", []),
        ("Gwynt y Môr", []),
    ],
)
def test_units_in_headings(heading, units):
    assert sorted(units_in(heading)) == units


@pytest.mark.parametrize(
    ("heading", "zone", "edge"),
    [
        ("HourUTC", "UTC", None),
        ("datetime_beginning_utc", "UTC", "start"),
        ("INTERVALENDTIME_GMT", "GMT", "end"),
        ("Time (GMT/BST)", "GMT/BST", None),
        ("MTU (CET/CEST)", "CET/CEST", None),
        ("Interval End (UTC+10)", "UTC+10", "end"),
        ("Hour Ending EPT", "EPT", "end"),
        ("Time Europe/Oslo", "Europe/Oslo", None),
        ("Datum von", None, "start"),
        ("Calendar date, west", None, None),
        ("Time CST", None, None),
    ],
)
def test_zones_and_edges_in_headings(heading, zone, edge):
    assert ((found := zone_in(heading)) and found.label, edge_in(heading)) == (zone, edge)


@pytest.mark.parametrize(
    ("header", "factor", "settings"),
    [
        ("Time,Wind [MWh],Load\n", 0.5, {}),
        ("Time,Wind,Load\n,kW,MW\n", 1000, {}),
        ("Time,Wind GWh,Load\n", 0.0005, {}),
        ("Time,Wind,Load\n", 500, {"unit": "kWh"}),
    ],
)
def test_a_unit_comes_from_a_heading_a_row_of_units_or_a_setting(
    tmp_path, header, factor, settings
):
    series, _ = read(written(tmp_path, csv(ROWS * factor, header=header)), **settings)
    np.testing.assert_allclose(series.values_mw[:, 0], ROWS.wind)


@pytest.mark.parametrize(
    ("header", "settings", "message"),
    [
        ("Time,Wind kW,Load\n", {"unit": "MW"}, "`wind.unit` is MW, but .* says kW"),
        ("Hour ending,Wind,Load\n", {"timestamps": "start"}, "is start, but .* says end"),
        ("Time (UTC),Wind,Load\n", {"zone": "Etc/GMT+8"}, "`wind.time_zone` is .* says UTC"),
    ],
)
def test_a_setting_beats_a_heading_with_a_warning(tmp_path, caplog, header, settings, message):
    check(written(tmp_path, csv(ROWS, header=header)), **settings)
    assert pd.Series(caplog.messages).str.contains(message).sum() == len(caplog.messages) == 1


@pytest.mark.parametrize(
    ("hours", "stamp", "heading", "zone"),
    [
        (-1, "%d.%m.%Y %H:%M - 31.12.2021 00:00 (UTC)", "Period", None),
        (-1, "%Y-%m-%d %H:%M UTC", "Time", None),
        (-1, "%Y-%m-%d %H:%M", "HourUTC", None),
        (-1, "%Y-%m-%d %H:%M,2021-01-01 00:00", "HourUTC,HourLocal", "Europe/Berlin"),
        (1, "%d.%m.%Y %H:%M - 31.12.2021 00:00 (CET/CEST)", "Period", None),
        (1, "%Y-%m-%d %H:%M", "MTU (CET/CEST)", None),
        (1, "%Y-%m-%d %H:%M", "Time (CET)", "Europe/Brussels"),
        (1, "%Y-%m-%d,%H:%M", "Date,Time (UTC+2)", None),
        (0, "%Y-%m-%d %H:%M", "Time (GMT/BST)", "Europe/London"),
    ],
)
def test_a_zone_counts_wherever_it_stands(tmp_path, caplog, hours, stamp, heading, zone):
    text = csv(JULY.shift(hours, "h"), stamp, f"{heading},Wind,Load\n")
    check(written(tmp_path, text), JULY, zone=zone, **BERLIN)
    assert "The setting is used" not in caplog.text


def test_a_winter_time_label_in_summer_asks_for_the_zone(tmp_path, caplog):
    path = written(tmp_path, csv(JULY, header="Time (CET),Wind,Load\n"))
    with pytest.raises(StudyError, match=r"^wind.time_zone: .*Europe/Berlin.*Etc/GMT-1"):
        read(path, **BERLIN)
    check(path, JULY, **BERLIN, zone="Etc/GMT-1")
    assert not caplog.text
    _, local = on_the_clock("2021-03-27", "Europe/Berlin", 1)
    with pytest.raises(StudyError, match=r"clocks go forward, though the file says CET.*time_zone"):
        read(written(tmp_path, csv(local, header="Time (CET),Wind,Load\n")), **BERLIN)


@pytest.mark.parametrize("start", ["2021-03-13", "2021-11-06"])
@pytest.mark.parametrize(
    ("stamp", "heading"), [("%Y-%m-%d %H:%M %Z", "Time"), ("%Y-%m-%d %H:%M,%Z", "Time,Time Zone")]
)
def test_each_row_may_name_its_own_zone(tmp_path, start, stamp, heading):
    for zone, offset in (("America/New_York", -5), ("America/Chicago", -6)):
        rows, local = on_the_clock(start, zone, offset)
        check(written(tmp_path, csv(local, stamp, f"{heading},Wind,Load\n")), rows, offset=offset)


@pytest.mark.parametrize("start", ["2021-03-13", "2021-11-06"])
def test_ends_are_read_by_the_old_clock_or_the_new(tmp_path, start):
    rows, local = on_the_clock(start)
    for ends in (local.shift(30, "min"), local.tz_localize(None).shift(30, "min")):
        text = csv(ends, header="Interval ending,Wind,Load\n")
        check(written(tmp_path, text), rows, zone="America/Los_Angeles")


def test_the_autumn_hour_may_be_marked_dst(tmp_path):
    rows, local = on_the_clock("2021-11-06")
    text = csv(local).replace("11-07 01:00,", "11-07 01:00 DST,", 1)
    check(written(tmp_path, text), rows, zone="America/Los_Angeles")


def test_days_that_run_to_midnight_ask_whether_the_timestamps_are_ends(tmp_path, caplog):
    path = written(tmp_path, csv(ROWS.shift(30, "min"), "%Y/%m/%d %H:%M:%S"))
    check(path, timestamps="end")
    assert not caplog.text
    with pytest.raises(StudyError, match=r"^wind.timestamps: .* 00:30 and ends at midnight"):
        read(path)


@pytest.mark.parametrize(
    ("heading", "form"), [("Hour Ending", "{} {:02}:00"), ("Date,HE", "{},{}")]
)
def test_hours_ending_run_from_1_to_24(tmp_path, heading, form):
    lines = (f"{form.format(t.date(), t.hour + 1)},{mw}\n" for t, mw in HOURLY.wind.items())
    check(written(tmp_path, f"{heading},Wind\n{''.join(lines)}"), HOURLY, minutes=60, column=None)


def test_a_spring_hour_that_copies_the_next_is_dropped_and_listed(tmp_path):
    rows, local = on_the_clock("2021-03-27", "Europe/Paris", 1)
    local = local.tz_localize(None)
    copy = local["2021-03-28 03:00":"2021-03-28 03:30"].shift(-1, "h")
    path = written(tmp_path, csv(pd.concat([local, copy]).sort_index()))
    check(path, rows, zone="Europe/Paris", **BERLIN)
    assert (
        list(read(path, zone="Europe/Paris", **BERLIN)[0].notes.kind).count("spring hour dropped")
        == 2
    )
    path = written(tmp_path, csv(rows))
    with pytest.raises(StudyError, match=r"delete its rows.*`wind.time_zone: Etc/GMT-1`"):
        read(path, zone="Europe/Paris", **BERLIN)
    check(path, rows, zone="Etc/GMT-1", **BERLIN)


@pytest.mark.parametrize("by", ["Time", "Fuel"])
def test_a_row_for_each_fuel_needs_where(tmp_path, by):
    long = ROWS.rename_axis("Time").reset_index().melt("Time", var_name="Fuel", value_name="MW")
    path = written(tmp_path, long.sort_values(by, kind="stable").to_csv(index=False))
    check(path, column=None, where={"fuel": "Wind"})
    with pytest.raises(
        StudyError, match=r"wind.where: .*several rows.*Fuel: (wind, load|load, wind)"
    ):
        read(path, "MW")
    with pytest.raises(StudyError, match=r"wind.where: no row .*Fuel: (wind, load|load, wind)"):
        read(path, "MW", where={"Fuel": "Tide"})


@pytest.mark.parametrize(
    ("rows", "headings", "factor"),
    [
        (ROWS, [f"{(k + 1) // 2 % 24}:{(k + 1) % 2 * 30:02}" for k in range(48)], 1),
        (ROWS, [f"{k // 2:02}:{k % 2 * 30:02}" for k in range(48)], 0.5),
        (HOURLY, [f"HE{k:02}" for k in range(1, 25)], 1),
        (HOURLY, list(range(24)), 1),
    ],
)
def test_a_row_a_day(tmp_path, rows, headings, factor):
    days = pd.DataFrame(
        rows.wind.to_numpy().reshape(4, -1) * factor, rows.index[:: len(headings)].date, headings
    )
    both = pd.concat({"Wind": days, "Coal": days + 1}, names=["Fuel", "Date"]).assign(Total=5)
    title = "" if factor == 1 else "Generation in MWh\n"
    path = written(tmp_path, title + both.to_csv())
    check(path, rows, column=None, where={"Fuel": "Wind"}, minutes=1440 // len(headings))


def test_a_column_filled_in_every_other_row_has_the_longer_step(tmp_path):
    path = written(tmp_path, csv(ROWS.resample("15min").asfreq().assign(load=1)))
    check(path)
    with pytest.raises(StudyError, match="has a value every 30 minutes"):
        read(path, minutes=15)


def test_joined_downloads_may_change_the_order_of_their_columns(tmp_path):
    second = ROWS[90:].reset_index(names="Time")[["load", "Time", "wind"]].to_csv(index=False)
    check(written(tmp_path, csv(ROWS[:90], header="Time,wind,load\n") + second))
    with pytest.raises(StudyError, match=r"row 92: has other headings"):
        read(written(tmp_path, csv(ROWS[:90]) + csv(ROWS[90:], header="Time,Solar MW,Load MW\n")))


def test_headings_behind_a_time_are_a_listed_gap(tmp_path):
    lines = csv(ROWS, header=",Wind,Forecast P10\n").splitlines()
    lines[21] = f"{lines[21][:16]},Forecast P10,Wind"
    series, held = read(written(tmp_path, "\n".join(lines)))
    assert list(np.flatnonzero(held)) == [20] and "gap held" in series.notes.kind
    np.testing.assert_array_equal(series.values_mw[~held, 0], ROWS.wind[~held])


def test_no_header_with_decimal_commas(tmp_path):
    text = csv(ROWS, "%Y-%m-%d %H:%M;2021-02-01 00:00", "").replace(",", ";").replace(".", ",")
    check(written(tmp_path, text), column=3)


def test_a_merged_heading_stands_over_each_of_its_columns(tmp_path):
    book = openpyxl.Workbook()
    rows = [["Time", "Wind", None], [None, "Forecast", "Actual"]]
    for row in rows + [[t.to_pydatetime(), other, mw] for t, mw, other in ROWS.itertuples()]:
        book.active.append(row)
    book.active.merge_cells("B1:C1")
    book.save(tmp_path / "a.xlsx")
    written(tmp_path, csv(ROWS[["load", "wind"]], header="Time,Wind,\n,Forecast,Actual\n"))
    for name in ("a.xlsx", "a.csv"):
        check(tmp_path / name, column="Wind Actual")
        with pytest.raises(StudyError, match="2: Wind Forecast; 3: Wind Actual"):
            read(tmp_path / name)


def test_a_count_of_days_follows_the_1904_system(tmp_path):
    days = ((ROWS.index - datetime(1904, 1, 1)) / pd.Timedelta(days=1)).tolist()
    rows = [["Time", "Wind"], *map(list, zip(days, ROWS.wind, strict=True))]
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    new.epoch, old.dates_1904, sheet = CALENDAR_MAC_1904, 1, old.add_sheet("a")
    for i, row in enumerate(rows):
        new.active.append(row)
        for j, cell in enumerate(row):
            sheet.write(i, j, cell)
    for book, name in ((new, "a.xlsx"), (old, "a.xls")):
        book.save(tmp_path / name)
        check(tmp_path / name)
    write_workbook(tmp_path / "b.xls", {"a": [rows[0], *([d + 1462, mw] for d, mw in rows[1:])]})
    check(tmp_path / "b.xls")


def test_a_time_cell_of_24_00(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Date", "Hour ending", "Wind"])
    for t, mw in HOURLY.wind.items():
        book.active.append([t.date(), time(t.hour + 1) if t.hour < 23 else 1, mw])
        book.active.cell(book.active.max_row, 2).number_format = "h:mm"
    book.save(tmp_path / "a.xlsx")
    check(tmp_path / "a.xlsx", HOURLY, minutes=60)


def test_parquet_zip_and_gzip(tmp_path):
    ROWS.shift(8, "h").tz_localize("UTC").to_parquet(tmp_path / "a.parquet")
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(csv(ROWS).encode()))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for name, text in {"1.csv": csv(ROWS[:9]), "b/2.CSV": csv(ROWS[9:]), "x.pdf": "%"}.items():
            archive.writestr(name, text)
    for path in [*tmp_path.iterdir(), tmp_path]:
        check(path)
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(csv(ROWS).encode())[:-99])
    with pytest.raises(StudyError, match="cannot be read"):
        read(tmp_path / "a.csv.gz")


@pytest.mark.parametrize(("unit", "factor"), [("kW", 1000), ("MWh", 0.5), ("GW", 0.001)])
def test_a_capacity_and_a_scale_are_for_mw_whatever_the_files_unit(
    tmp_path, monkeypatch, unit, factor
):
    monkeypatch.chdir(tmp_path)
    write_system("grid", minutes=30)
    rows = ROWS * [2000 / ROWS.wind.max(), 5]
    written(tmp_path, csv(rows * factor, header=f"Time,Wind {unit},Load {unit}\n"))

    def sources(capacity_mw):
        wind = {"source": "metered", "path": "a.csv", "column": "wind", "capacity_mw": capacity_mw}
        settings = {"wind": wind, "load": {"path": "a.csv", "column": "load"}}
        settings |= {"interval_minutes": 30, "weeks": ["2021-01-12"]}
        return planned(SMALL | settings)["default"].sources

    wind_mw = sources(2000).wind.read().output.values_mw.sum(1)
    np.testing.assert_allclose(wind_mw, rows.wind * 104 / 2000)
    system = sources(2000).system.system(30, False, False)
    np.testing.assert_allclose(with_scaled_load(system, 0.9).load.values_mw[:, 0], 0.9 * rows.load)

    with pytest.raises(StudyError, match=r"Set `wind.capacity_mw`"):
        sources(2000 * factor)
    with pytest.raises(StudyError, match=r"resize the load with `load.scale`"):
        with_scaled_load(system, 0.9 / factor)


def test_check_says_how_each_file_was_read(tmp_path):
    write_system(tmp_path / "grid", minutes=30)
    written(tmp_path, csv(ROWS.shift(8.5, "h"), header="Interval end (UTC),Wind MWh,Load\n"))
    wind = {"source": "metered", "path": "a.csv", "column": 2, "capacity_mw": 4000, "unit": "MWh"}
    settings = {"wind": wind, "load": {"path": "a.csv", "column": "load"}, "weeks": ["2021-01-12"]}
    settings |= {"own_error_models": {"f": {"path": "a.csv", "quantiles": {0.1: 3, 0.9: 2}}}}
    settings |= {"error_models": ["f"]}
    (tmp_path / "x.yaml").write_text(yaml.safe_dump(SMALL | settings))
    output = run([*COMMAND, "--check", "--configfile", "x.yaml", "--config", "days=2"], tmp_path)
    for line in (
        "column     Wind MWh (column 2)  [wind.column]",
        "time       Interval end (UTC) (column 1)  [the only column of times]",
        "unit       MWh  [wind.unit]",
        "unit       MW  [the default]",
        "unit       MWh  [as the wind]",
        "clock      UTC  [the heading]",
        "timestamps end of the interval  [the heading]",
        "values     192, one every 30 minutes, 2021-01-11 to 2021-01-14",
    ):
        assert line in output
    assert output.count("mean day") == 3 and not (tmp_path / "results").exists()
