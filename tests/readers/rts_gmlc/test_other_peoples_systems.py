"""Systems in the RTS-GMLC layout as Prescient, Sienna, PowerWorld and EIA write them."""

import numpy as np
import pytest

import scenario_dispatch as sd
from scenario_dispatch.analysis.inputs import input_rows
from support.system_files import edit, series_csv, with_column, write_system

POINTERS = "SourceData/timeseries_pointers.csv"


@pytest.fixture
def grid(tmp_path):
    return write_system(tmp_path, days=2)[0]


def read(folder, **options):
    return sd.read_system(folder, interval_minutes=60, **options)


@pytest.mark.parametrize(
    ("off", "on"), [("Open", "Closed"), ("0.0", "1"), ("Out-of-service", "OP")]
)
def test_rows_out_of_service_are_left_out(grid, caplog, off, on):
    with_column(grid / "SourceData/gen.csv", "Status", [off, on, on, on, on, off])
    with_column(grid / "SourceData/branch.csv", "in_service", [on, off])
    system = read(grid, network="dc")
    assert (list(system.units.name), list(system.plants.name)) == (["gas é", "dam"], ["wind1"])
    assert list(system.lines.name) == ["=12", "L23"]
    assert "gen.csv, row 2: 'Status' says out of service" in caplog.text
    rows = input_rows(system, sd.read_wind(grid, interval_minutes=60))
    assert ["STEAM / Coal", "left out: out of service", 1, 200] in rows
    assert ["Peak load", "series", None, 300] in rows


def test_an_unknown_status_is_refused(grid):
    with_column(grid / "SourceData/gen.csv", "Status", ["Closed", "Maybe"])
    with pytest.raises(sd.StudyError, match=r"gen.csv, row 3: 'Status' is 'Maybe'"):
        read(grid)


def test_a_commented_pointer_is_skipped_and_an_unknown_simulation_refused(grid):
    edit(
        grid / POINTERS,
        "REAL_TIME,Area,B",
        "#DAY_AHEAD,Area,B,MW Load,1,old.csv\n#REAL_TIME,Area,B",
    )
    assert set(read(grid).load.values_mw[:, 1]) == {150}
    edit(grid / POINTERS, "#REAL_TIME", "WEEK_AHEAD")
    with pytest.raises(sd.StudyError, match=r"pointers.csv, row 4: 'Simulation' is 'WEEK_AHEAD'"):
        read(grid)


def test_siennas_pointers_and_periods_from_zero_read_the_same(grid):
    before = read(grid, renewable_series=True)
    text = (grid / POINTERS).read_text().partition("\n")[2].replace("PMin MW", "min_active_power")
    text = text.replace("PMax MW", "max_active_power").replace("MW Load", "max_active_power")
    (grid / POINTERS).write_text(
        f"simulation,category,component_name,name,normalization_factor,data_file\n{text}"
    )
    header, *rows = (path := grid / "timeseries_data_files/Load.csv").read_text().splitlines()
    rows = [[*row[:3], str(int(row[3]) - 1), *row[4:]] for row in (r.split(",") for r in rows)]
    path.write_text("\n".join([header, *map(",".join, rows)]))
    after = read(grid, renewable_series=True)
    np.testing.assert_array_equal(after.load.values_mw, before.load.values_mw)
    np.testing.assert_array_equal(
        after.unit_series.min_mw.values_mw, before.unit_series.min_mw.values_mw
    )


def test_series_in_per_unit_are_refused(grid):
    for file, names in (("WIND", ["wind0", "wind1"]), ("Load", "AB")):
        text = series_csv(dict.fromkeys(names, np.full(48, 0.9)))
        (grid / f"timeseries_data_files/{file}.csv").write_text(text)
    with pytest.raises(sd.StudyError, match=r"WIND.csv: .* wind0 peaks at 0.9, .* of 64.*per unit"):
        sd.read_wind(grid, interval_minutes=60)
    with pytest.raises(sd.StudyError, match=r"Load.csv: .* A peaks at 0.9, .* 'MW Load' of 50"):
        read(grid)


def test_blanks_and_placeholders_are_read_as_prescient_means_them(tmp_path, caplog):
    grid, series = write_system(tmp_path, days=2)
    gen = grid / "SourceData/gen.csv"
    edit(gen, "Wind,64,0,64,0,0", "Wind,,-,n/a,x,-1")
    edit(gen, "Hydro,30,0,30,0,1,0,0,3412,0,0,0", "Hydro,,-9999,0,none,?,,,,,,tbd")
    edit(gen, "200,50,1.5", "200,,")
    edit(grid / "SourceData/branch.csv", "0.1,90", "0.1,")
    system = read(grid, network="dc")
    assert system.plants.capacity_mw[0] == series["WIND"]["wind0"].max()
    units = system.units
    assert (list(units.max_mw), list(units.min_mw)) == ([200, 1150.5, 25], [0, 20, 0])
    assert (list(units.ramp_mw_per_minute), units.cost_per_mwh[2]) == ([np.inf, 5, np.inf], 0)
    assert list(system.lines.rating_mw) == [500, np.inf, 500]
    assert (caplog.text.count("no ramp limit"), caplog.text.count("series' peak")) == (1, 2)


def test_an_area_without_load_runs_on_the_network(grid):
    edit(grid / "SourceData/bus.csv", "2,50,A", "2,0,A")
    (grid / "timeseries_data_files/Load.csv").write_text(
        series_csv({"A": [0] * 48, "B": [100] * 48})
    )
    window = sd.make_window(
        read(grid, network="dc"), sd.read_wind(grid, interval_minutes=60), "2020-07-01", 1
    )
    assert list(window.load_mw.sum(axis=0)) == [0, 0, 2400]


def test_added_plants_take_rts_gmlcs_capacity_factors_in_turn(grid):
    plants = {"b": {"bus": 2, "capacity_mw": 20}, "a": {"bus": "3", "capacity_mw": 10}}
    system, wind = (
        read(grid, network="dc", plants=plants),
        sd.read_wind(grid, interval_minutes=60, plants=plants),
    )
    assert (list(system.plants.name[2:]), list(system.plants.bus[2:])) == (["a", "b"], [2, 1])
    lender = sd.read_wind(interval_minutes=60)
    factors = lender.output.values_mw[lender.output.rows("2020-07-01", 2)] / lender.capacity_mw
    np.testing.assert_allclose(wind.output.values_mw[:, 2:], factors[:, :2] * [10, 20])
    assert len(set(wind.series)) == 4
    with pytest.raises(sd.StudyError, match=r"wind.plants.a.bus: .*has no bus 9"):
        read(grid, plants={"a": {"bus": 9, "capacity_mw": 1}})
