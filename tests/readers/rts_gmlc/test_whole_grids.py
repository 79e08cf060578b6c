"""What a grid's files say is applied or refused, and never dropped."""

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd
from scenario_dispatch.readers.formats import open_system
from scenario_dispatch.workflow.settings.plan import plan_studies
from support.small_grids import WIND_MW, case_of, folder_of, perfect, read, unit, window_of
from support.system_files import series_csv, with_storage, write_system
from support.systems import UNBALANCED

NET_MW = 100 - WIND_MW[24:48]


def with_series(folder, parameter, name, values_mw, *units):
    """A cheap and a dear unit, of which `name` has a series."""
    units = units or (unit("cheap", price=2), unit("dear", price=5))
    folder_of(folder, *units, more=[series_csv({name: np.resize(values_mw, 96)})])
    with (folder / "timeseries_pointers.csv").open("a") as file:
        file.write(f"REAL_TIME,Generator,{name},{parameter},more.csv\n")
    return folder


def test_a_thermal_unit_stays_below_its_series_of_capacity(tmp_path):
    most_mw = np.resize([200, 30, 0], 24)
    run = perfect(window_of(with_series(tmp_path, "PMax MW", "cheap", most_mw)))
    cheap_mw = np.minimum(NET_MW, most_mw)
    assert run.total_cost == pytest.approx((20 * cheap_mw + 50 * (NET_MW - cheap_mw)).sum())


def test_a_thermal_unit_stays_above_its_series_of_minimum_output(tmp_path):
    least_mw = np.resize([0, 60], 24)
    run = perfect(window_of(with_series(tmp_path, "PMin MW", "dear", least_mw)))
    assert run.total_cost == pytest.approx((50 * least_mw + 20 * (NET_MW - least_mw)).sum())


def test_a_thermal_unit_ramps_down_in_time_for_an_outage(tmp_path):
    slow = unit("cheap").replace(",40,5,", ",40,0.5,")
    folder = with_series(
        tmp_path, "PMax MW", "cheap", [200] * 5 + [0] + [200] * 18, slow, unit("b")
    )
    assert window_of(folder).max_mw[2:9, 0].tolist() == [90, 60, 30, 0, 30, 60, 90]


def test_an_hourly_series_of_capacity_holds_through_shorter_intervals(tmp_path):
    folder = with_series(tmp_path, "PMax MW", "cheap", [200, 190])
    halves = {"A": np.full(192, 100.0), "farm": WIND_MW.repeat(2)}
    (folder / "series.csv").write_text(series_csv(halves, 30))
    limits = sd.read_system(folder, interval_minutes=30).unit_series
    assert limits.max_mw.values_mw[:5, 0].tolist() == [200, 200, 190, 190, 200]


def test_series_of_a_thermal_unit_that_cannot_be_applied_are_refused(tmp_path):
    with pytest.raises(sd.StudyError, match="row 4: only the 'PMax MW' and the 'PMin MW'"):
        read(with_series(tmp_path / "a", "Fuel Price", "cheap", [3]))
    with pytest.raises(sd.StudyError, match="row 4: the commitment cannot follow"):
        window_of(with_series(tmp_path / "b", "PMax MW", "cheap", [90]), committed=True)


def test_a_dam_whose_fuel_is_storage_hydro_is_dispatched(tmp_path):
    folder = folder_of(tmp_path, unit("coal"), "dam,1,HYDRO,Storage Hydro,50,0")
    assert perfect(window_of(folder)).total_cost == pytest.approx(20 * (NET_MW - 50).sum())


def test_a_load_that_the_generators_often_cannot_meet_is_refused(tmp_path):
    with pytest.raises(sd.StudyError, match="peaks at 100 MW, and all generators have 77 MW"):
        read(folder_of(tmp_path, unit("gas", mw=60)))


def test_a_long_lead_is_refused_where_no_unit_is_labelled_fast(tmp_path):
    window = window_of(folder_of(tmp_path, unit("a"), unit("b", price=5)))
    with pytest.raises(sd.StudyError, match=r"^balancing.fast_units: .* labels no unit .*\[b\]"):
        sd.compare(window, ["fixed"], progress=False)
    for balancing in (UNBALANCED, {"fast_units": ["b"]}):
        assert sd.compare(window, ["fixed"], progress=False, balancing=balancing).regret[0] > 0


def test_matpowers_turbocharged_engine_is_fast_and_its_pump_is_no_generator(tmp_path):
    types = "mpc.gentype = {'ST'; 'IT'; 'MP'; 'UN'};"
    case = case_of(tmp_path, max_mw=[200] * 4, costs=["2 0 0 2 30 0"] * 4, after=types)
    roster = open_system(case).system(60, False, False).roster
    assert (list(roster.units), list(roster.quick_units)) == (["gen1", "gen2", "gen4"], ["gen2"])


def battery_of(folder, columns, minutes=60):
    grid, _ = write_system(folder)
    row = {"GEN UID": "battery", "Max Volume GWh": 0.04, "Initial Volume GWh": 0.02} | columns
    with_storage(grid, pd.DataFrame([row]).to_csv(index=False))
    return open_system(grid).batteries(minutes)


def test_prescients_columns_limit_a_battery(tmp_path):
    columns = {"Rating MVA": 8, "Inflow Limit GWh": 0.006, "Max Hourly Charge Ramp Up MW": 6}
    battery = battery_of(tmp_path, columns | {"Charge Efficiency": 0.7})
    assert (battery.power_mw, battery.charging_mw) == (8, 6)
    assert (battery.charging_efficiency, battery.discharge_efficiency) == (0.7, 1)


def test_a_battery_gives_only_what_lies_above_its_least_charge_less_its_losses(tmp_path):
    battery_of(tmp_path, {"Min SoC": 0.4, "Charge Efficiency": 0.9, "Discharge Efficiency": 0.9})
    system, wind = (one(tmp_path, interval_minutes=60) for one in (sd.read_system, sd.read_wind))
    window = sd.make_window(system, wind, "2020-07-02", 1)
    empty_handed = sd.Scenarios(np.array([1e4]), np.ones(1))  # it counts on wind that never comes
    model, balancing = sd.make_error_model(window, "fixed"), UNBALANCED | {"system_batteries": True}
    run = sd.simulate(window, model, lambda interval, rng: empty_handed, balancing=balancing)
    assert run.discharge_mw[0] == pytest.approx((20 - 16) * 0.9)
    assert run.battery_battery_charge_mwh.min() == pytest.approx(16)

    at_rest = sd.simulate(window, model, sd.make_strategy("perfect"), balancing=balancing)
    assert at_rest.battery_battery_charge_mwh[0] == 20  # it bids to stay half full


@pytest.mark.parametrize(
    "columns",
    [
        {"Hourly Retention Rate": 0.99},
        {"Discharge Cost": 5},
        {"Min Charge Rate MW": 1},
        {"Max Hourly Discharge Ramp Up MW": 60},
        {"Min SoC": 40},
        {"Min SoC": 0.6},
        {"Charge Efficiency": 90},
    ],
)
def test_a_column_of_storage_that_cannot_be_applied_is_refused(tmp_path, columns):
    with pytest.raises(sd.StudyError, match=f"storage.csv, row 2: .*'{next(iter(columns))}'"):
        battery_of(tmp_path, columns, minutes=5)


def test_the_systems_wind_follows_a_load_that_reaches_into_its_year(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    times = pd.date_range("2019-12-10", "2020-01-03 23:00", freq="h")
    pd.Series(4000.0 + times.hour, times).to_csv("load.csv")
    settings = {"load": {"path": "load.csv"}, "weeks": ["2019-12-18"], "interval_minutes": 60}
    moved = plan_studies(settings)["default"].sources.wind.read().output
    own = sd.read_wind(interval_minutes=60).output
    for day, own_day in (("2019-12-18", "2020-12-18"), ("2020-01-02", "2020-01-02")):
        np.testing.assert_array_equal(
            moved.values_mw[moved.rows(day, 1)], own.values_mw[own.rows(own_day, 1)]
        )
