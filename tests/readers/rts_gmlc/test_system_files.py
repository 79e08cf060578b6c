"""Systems in the RTS-GMLC layout: their tables, their series, and what is refused."""

import shutil

import numpy as np
import pytest

import scenario_dispatch as sd
from scenario_dispatch.common.files import csv_text
from support.saved_as import SAVED_AS
from support.system_files import COST_PER_MWH, edit, series_csv, write_system


@pytest.fixture
def grid(tmp_path):
    return write_system(tmp_path / "my {grid} $HOME", days=3)


def check(folder, series):
    system, wind = (
        sd.read_system(folder, interval_minutes=60),
        sd.read_wind(folder, interval_minutes=60),
    )
    assert list(system.units.name) == ["coal", "gas é", "dam"]
    assert list(system.units.max_mw) == [200, 1150.5, 30]
    assert system.units.cost_per_mwh == pytest.approx(COST_PER_MWH)
    np.testing.assert_array_equal(system.load.values_mw.T, list(series["Load"].values()))
    np.testing.assert_array_equal(wind.output.values_mw.T, list(series["WIND"].values()))


@pytest.mark.parametrize("form", SAVED_AS)
def test_files_saved_by_a_spreadsheet_read_like_clean_ones(grid, form):
    for path in grid[0].rglob("*.csv"):
        path.write_bytes(SAVED_AS[form](path.read_text(encoding="utf-8")))
    check(*grid)


def test_a_flat_folder_without_the_optional_columns_reads_the_same(grid, tmp_path):
    flat = tmp_path / "flat"
    flat.mkdir()
    for path in grid[0].rglob("*.csv"):
        rows = [line.split(",") for line in path.read_text(encoding="utf-8").splitlines()]
        keep = [
            i
            for i, n in enumerate(rows[0])
            if n not in ("Category", "Scaling Factor", "lat", "lng")
        ]
        text = "".join(",".join(row[i] for i in keep) + "\n" for row in rows)
        (flat / path.name).write_text(text, encoding="utf-8")
    check(flat, grid[1])
    edit(flat / "gen.csv", "VOM", "Notes")
    cost = sd.read_system(flat, interval_minutes=60, network="dc").units.cost_per_mwh
    assert cost[0] == pytest.approx(COST_PER_MWH[0] - 1.25)


def test_series_by_timestamp_or_with_a_row_a_day_read_the_same(grid):
    folder, series = grid
    data = folder / "timeseries_data_files"
    times = np.datetime64("2020-07-01T00:00") + np.arange(72) * 60
    rows = list(zip(times, *series["Load"].values(), strict=True))[::-1]
    (data / "Load.csv").write_text(csv_text(["DateTime", "A", "B"], rows))
    days = [[2020, 7, 1 + i, *mw] for i, mw in enumerate(series["WIND"]["wind0"].reshape(3, 24))]
    (data / "wide.csv").write_text(
        csv_text(["Year", "Month", "Day", *map(str, range(1, 25))], days)
    )
    edit(folder / "SourceData/timeseries_pointers.csv", "wind.csv", "wide.csv")
    check(folder, series)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("gen", "Coal,200,50", "Coal,-200,50", r"gen.csv, row 2: 'PMax MW' is negative"),
        ("gen", "Coal,200,50", "Coal,200,250", r"gen.csv, row 2: 'PMin MW' \(250\) is above"),
        ("gen", "Coal,200,50", "Coal,,50", r"gen.csv, row 2: 'PMax MW' is missing"),
        ("gen", "Coal,200,50", "Coal,inf,50", r"gen.csv, row 2: 'PMax MW' is 'inf'"),
        ("gen", "5,4,0.5", "5,#REF!,0.5", r"gen.csv, row 3: 'Fuel Price.*not a number"),
        ("gen", "1.5,2.5", "1,5,2.5", r"gen.csv, row 2: cannot be split"),
        ("gen", "0.25,0.5,1,", "0.25,0.5,,", r"gen.csv, row 2: 'Output_pct_2' is missing"),
        ("gen", "8000,9000", "8000,", r"gen.csv, row 2: 'HR_incr_2' is missing"),
        ("gen", "dam,", "coal,", r"gen.csv, row 4: 'GEN UID' coal is a duplicate of row 2"),
        ("gen", "coal,1", "coal,9", r"gen.csv, row 2: 'Bus ID' is '9', a bus that is not in"),
        ("gen", "WIND,Wind", ",", r"gen.csv, row 7: 'Unit Type' is missing"),
        ("gen", "PMax MW", "Size", r"gen.csv: no header row with 'PMax MW'"),
        ("gen", "coal,1", '"coal,1', r"gen.csv, row 2: .*quotation mark"),
        ("branch", "L13,1,3", "L13,1,7", r"branch.csv, row 3: 'To Bus' is '7', a bus that is not"),
        ("branch", "3,0.1,90", "3,0,90", r"branch.csv, row 3: 'X' is 0"),
        ("bus", "2,50", "1,50", r"bus.csv, row 3: 'Bus ID' 1 is a duplicate"),
        ("timeseries_pointers", "load.csv", "lost.csv", r"pointers.csv, row 2: .*not found"),
        ("timeseries_pointers", "Area,A", "Area,AA", r"row 2: the area 'AA' is not in .*bus.csv"),
        ("timeseries_pointers", "wind1", "wind9", r"no row points to .* wind plant wind1"),
        ("Load", "2020,7,2,3,", "2020,7,2,2,", r"Load.csv, row 28: period 2 .*duplicate of row 27"),
        ("Load", "2020,7,2,3,", "2020,7,2,3,x", r"Load.csv, row 28: 'A' is 'x65.0'"),
        ("Load", "2020,7,2,3,", "2020,6,31,3,", r"Load.csv, row 28: 2020-06 has no day 31"),
        ("Load", "2020,7,2,3,65.0,210.0\n", "", r"Load.csv, near row 27: period 3 .* is missing"),
        ("WIND", "2020,7,2,3,", "2020,7,2,3,-", r"WIND.csv, row 28: 'wind0' is negative"),
    ],
)
def test_bad_values_are_refused_with_file_row_and_cause(grid, file, old, new, message):
    edit(next(grid[0].rglob(f"{file}.csv")), old, new)
    with pytest.raises(sd.StudyError, match=message):
        system = sd.read_system(grid[0], interval_minutes=60, network="dc")
        sd.make_window(system, sd.read_wind(grid[0], interval_minutes=60), "2020-07-02", 1)


def test_faults_in_rows_that_are_not_used_do_no_harm(grid):
    folder, series = grid
    edit(folder / "SourceData/gen.csv", "Storage,10", "Storage,tbd")
    edit(folder / "timeseries_data_files/Load.csv", "2020,7,3,3,", "2020,7,3,3,x")
    (folder / "SourceData/branch.csv").unlink()
    system, wind = (
        sd.read_system(folder, interval_minutes=60),
        sd.read_wind(folder, interval_minutes=60),
    )
    load_mw = sd.make_window(system, wind, "2020-07-01", 2).load_mw[:, 0]
    np.testing.assert_allclose(load_mw, sum(series["Load"].values())[:48])


def test_an_area_without_a_series_keeps_its_bus_load_and_warns(grid, caplog):
    edit(grid[0] / "SourceData/timeseries_pointers.csv", "Area,A,MW Load", "Area,A,Other")
    assert set(sd.read_system(grid[0], interval_minutes=60).load.values_mw[:, 1]) == {50}
    assert "Area A has no load series" in caplog.text


def test_load_of_zones_and_of_areas_without_buses_is_not_counted(grid, caplog):
    folder, series = grid
    edit(folder / "SourceData/bus.csv", "0,A,41.0,-69.6\n2,50,A", "0,B,41.0,-69.6\n2,50,B")
    with (folder / "SourceData/timeseries_pointers.csv").open("a") as pointers:
        pointers.write("REAL_TIME,Zone,B,MW Load,1,zones.csv\n")
    load_mw = sd.read_system(folder, interval_minutes=60).load.values_mw
    np.testing.assert_array_equal(load_mw.T, [series["Load"]["B"]])
    assert "Area A has no bus" in caplog.text


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("STORAGE,Storage", "STEAM,Other", "row 6: this unit costs nothing"),
        ("200,50,1.5", "200,50,0", "row 2: this unit has a ramp rate of 0"),
        ("Solar PV,40", "Solar PV,10", "sun reaches 40 MW, and is capped"),
    ],
)
def test_rows_that_are_legal_but_unlikely_get_a_warning(grid, caplog, old, new, warning):
    edit(grid[0] / "SourceData/gen.csv", old, new)
    sd.read_system(grid[0], interval_minutes=60, renewable_series=True)
    assert warning in caplog.text


def test_islands_are_reported(grid, caplog):
    edit(grid[0] / "SourceData/branch.csv", "L13,1,3,0.1,90\nL23,2,3,0.1,500\n", "")
    sd.read_system(grid[0], interval_minutes=60, network="dc")
    assert "2 islands" in caplog.text


def test_finer_series_are_averaged_and_coarser_ones_refused(grid):
    folder, series = grid
    wind = sd.read_wind(folder, interval_minutes=120, scale=3)
    np.testing.assert_allclose(wind.output.values_mw[0, 0], 3 * series["WIND"]["wind0"][:2].mean())
    assert list(wind.capacity_mw) == [192, 120]
    with pytest.raises(sd.StudyError, match="Set `interval_minutes: 60`"):
        sd.read_wind(folder)


def test_real_time_series_are_preferred_to_day_ahead_ones(grid):
    folder, series = grid
    (folder / "SourceData/ahead.csv").write_text(series_csv({"A": np.ones(72)}))
    with (folder / "SourceData/timeseries_pointers.csv").open("a") as pointers:
        pointers.write("DAY_AHEAD,Area,A,MW Load,1,ahead.csv\n")
    shutil.move(folder, folder := folder.with_name("RTS_Data"))
    check(folder.parent, series)


def test_hydro_and_solar_follow_their_series_when_asked(grid):
    folder, series = grid
    system = sd.read_system(folder, interval_minutes=60, renewable_series=True)
    window = sd.make_window(system, sd.read_wind(folder, interval_minutes=60), "2020-07-01", 3)
    assert list(system.units.name[2:]) == ["dam", "sun"]
    np.testing.assert_array_equal(window.max_mw[:, 2:].T, list(series["Other"].values()))
    np.testing.assert_array_equal(window.min_mw[:, 2:].T, [series["Other"]["dam"], np.zeros(72)])


def test_rts_gmlc_has_the_papers_fleet(rts):
    system, wind = rts
    assert (len(system.units.name), len(wind.name), system.units.min_mw.sum()) == (96, 4, 3745)
    first_unit = 10.3494 * (0.4 * 13.114 + 0.2 * (9.456 + 9.476 + 10.352))
    assert system.units.cost_per_mwh[0] == pytest.approx(first_unit)
    seams = wind.output.first_day + np.flatnonzero(~wind.is_continuous) * np.timedelta64(5, "m")
    assert list(map(str, seams)) == ["2020-01-01T00:00", "2020-03-01T00:00"]


def test_names_that_a_spreadsheet_would_run_are_written_as_text():
    assert csv_text(["a", "b"], [["=1+1", -1.5]]) == "a,b\n'=1+1,-1.5\n"
