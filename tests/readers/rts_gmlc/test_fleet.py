"""The columns of `gen.csv` and `initial_status.csv` that only a commitment reads."""

import numpy as np
import pytest

import scenario_dispatch as sd
from scenario_dispatch.commitment.slow_unit import note_unnamed_units
from support.small_grids import folder_of, read, unit, window_of
from support.system_files import with_column, write_system


def fleet_with(folder, row, **columns):
    """The fleet of one unit, or the reason why it is refused. Underscores stand for spaces."""
    folder_of(folder, row)
    for heading, cell in columns.items():
        with_column(folder / "gen.csv", heading.replace("_", " "), [cell])
    system = read(folder)
    return system.fleet_fault or system.fleet


def test_rts_gmlcs_curves_and_starts_equal_those_of_its_matpower_copy(rts):
    fleet = rts[0].fleet
    assert (fleet.is_slow.sum(), fleet.is_slow[2], fleet.up_hours[2]) == (34, True, 8)
    assert fleet.start_cost[2, -1] == pytest.approx(11172.0143)
    assert (fleet.least_per_hour[2], fleet.most_per_hour[2]) == pytest.approx((841.5794, 1596.5134))


def test_a_system_without_the_columns_is_read_but_cannot_be_committed(tmp_path):
    folder, _ = write_system(tmp_path)
    system = sd.read_system(folder, interval_minutes=60)
    window = sd.make_window(system, sd.read_wind(folder, interval_minutes=60), "2020-07-09", 1)
    with pytest.raises(sd.StudyError, match=r"gen.csv: .*'Min Down Time Hr', 'Start Heat"):
        sd.compare(window, "fixed", decision="commitment", progress=False)


@pytest.mark.parametrize(
    ("kind", "hours", "is_slow"),
    [
        ("Combined Cycle Combustion Turbine Part", 1, True),
        ("CC CT", 1, True),
        ("Combustion Turbine", 3, False),
        ("Combustion Turbine", 3.5, True),
    ],
)
def test_a_turbine_is_committed_in_a_combined_cycle_or_with_long_times(
    tmp_path, kind, hours, is_slow
):
    folder = folder_of(tmp_path, unit("block", kind=kind, least=60, up=1, down=hours))
    window, _ = window_of(folder, committed=True)
    assert (window.min_mw == 60 * is_slow).all()


@pytest.mark.parametrize(
    ("cell", "must_run"),
    [("True", True), ("1.0", True), (" YES", True), ("FALSE", False), ("0", False), ("", False)],
)
def test_a_must_run_turbine_is_committed(tmp_path, cell, must_run):
    fleet = fleet_with(tmp_path, unit("turbine", kind="CT", up=1, down=1), Must_Run=cell)
    assert (fleet.must_run[0], fleet.is_slow[0]) == (must_run, must_run)


def test_starts_are_hot_warm_or_cold_by_the_hours_off(tmp_path):
    heats = {"Start_Heat_Hot_MBTU": 30, "Start_Heat_Warm_MBTU": 60, "Non_Fuel_Start_Cost_$": 5}
    times = {"Start_Time_Hot_Hr": 6, "Start_Time_Warm_Hr": 9.5, "Start_Time_Cold_Hr": 20}
    fleet = fleet_with(tmp_path, unit("a"), **heats, **times, **{"Non_Fuel_Shutdown_Cost_$": 7})
    assert fleet.start_cost[0].tolist() == [65, 125, 205] and fleet.stop_cost[0] == 7
    assert fleet.start_after_hours[0].tolist() == [0, 10, 20]

    # No start can be hot if the unit must stay off for as long as a warm one needs.
    fleet = fleet_with(tmp_path, unit("a", down=12), **heats, **times)
    assert fleet.start_cost[0].tolist() == [125, 205, 205]
    assert fleet.start_after_hours[0].tolist() == [0, 20, 20]
    assert fleet_with(tmp_path, unit("a"), **heats).start_cost[0].tolist() == [205] * 3


@pytest.mark.parametrize(
    ("columns", "said"),
    [
        ({"Must_Run": "winter"}, "'Must Run' is 'winter'. Give true or false"),
        ({"Start_Heat_Hot_MBTU": 500, "Start_Time_Hot_Hr": 5, "Start_Time_Cold_Hr": 9}, "falls"),
        ({"Start_Heat_Hot_MBTU": 50, "Start_Time_Hot_Hr": 9, "Start_Time_Cold_Hr": 5}, "falls"),
        ({"Non_Fuel_Shutdown_Cost_$": -1}, "'Non Fuel Shutdown Cost $'"),
    ],
)
def test_a_value_that_cannot_be_applied_is_refused(tmp_path, columns, said):
    fault = fleet_with(tmp_path, unit("a"), **columns)
    assert "gen.csv, row 2" in fault and said in fault


def test_the_commitment_starts_from_the_initial_status(tmp_path):
    units = unit("cheap", down=6), unit("dear", least=20, price=4)
    folder = folder_of(tmp_path, *units, initial_status=["CHEAP,Dear", "-1,8", "0,90"])
    window, schedule = window_of(folder, committed=True)
    assert schedule.on[:, 0].tolist() == [False] * 5 + [True] * 19
    assert not window.max_mw[:5, 0].any() and window.start_cost.sum() == 200


def test_a_start_in_the_first_hour_is_paid_for(tmp_path):
    folder = folder_of(tmp_path, unit("only"), initial_status=["only", "-24"])
    assert window_of(folder, committed=True)[0].start_cost[0] == 200


def test_initial_outputs_are_read_as_prescient_reads_them(tmp_path, caplog):
    units = (
        unit("on"),
        unit("off"),
        unit("blank"),
        unit("absent"),
        unit("ct", 1, "CT", up=1, down=1),
    )
    status = ["on,off,blank,ct", "5,-5,5,1", "70,70,,10", "3,3,3,3"]
    system = read(folder_of(tmp_path, *units, initial_status=status))
    np.testing.assert_array_equal(system.fleet.initial_mw, [70, 0, 40, np.nan, 10])
    note_unnamed_units(system.fleet, system.units.name)
    assert "no column for absent, so it begins each window on (1 such unit" in caplog.text


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (["on", "50"], "row 2: 'only' is 'on'"),
        (["4", "0"], "row 3: only is on at 0 MW, but gen.csv allows it 40 to 200 MW"),
        (["4", "2000"], "row 3: only is on at 2000 MW"),
    ],
)
def test_an_impossible_initial_status_is_refused(tmp_path, rows, said):
    folder = folder_of(tmp_path, unit("only"), initial_status=["only", *rows])
    assert f"initial_status.csv, {said}" in read(folder).fleet_fault
