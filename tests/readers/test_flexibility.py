"""The fast units and batteries that the settings and a system's files give."""

import re
import shutil

import numpy as np
import pytest

import scenario_dispatch as sd
from scenario_dispatch.analysis.inputs import input_rows
from scenario_dispatch.readers.balancing_settings import BalancingSettings
from scenario_dispatch.readers.flexibility import select_flexibility
from support.matpower_cases import DATA
from support.system_files import edit, with_column, with_storage, write_system

OWN = {"system_batteries": True}
SIZE = {"power_mw": 20, "energy_mwh": 80}
HEADER = "GEN UID,Storage,Max Volume GWh,Initial Volume GWh\n"


def read(path, settings, network="dc"):
    system = sd.read_system(path, interval_minutes=60, network=network)
    return select_flexibility(system, BalancingSettings.of(settings).at_lead(5))


def row_of(batteries, i=0):
    """The name, the bus, the MW each way, the MWh, the round trip's efficiency, the first MWh."""
    first = (batteries.name, batteries.bus, batteries.power_mw, batteries.charging_mw)
    round_trip = (batteries.charging_efficiency * batteries.discharge_efficiency).round(9)
    return [one[i] for one in (*first, batteries.energy_mwh, round_trip, batteries.initial_mwh)]


@pytest.fixture
def grid(tmp_path):
    return write_system(tmp_path)[0]


def test_rts_gmlc_has_one_battery_and_39_turbines():
    found = read(None, {"fast_units": True} | OWN)
    bus = sd.read_system(network="dc").buses.name.tolist().index("313")
    assert len(found.batteries.name) == 1
    assert row_of(found.batteries) == ["313_STORAGE_1", bus, 50, 50, 150, 0.85, 75]
    assert len(found.fast_units) == 39 and all("_CT_" in name for name in found.fast_units)


@pytest.mark.parametrize(
    ("text", "initial_mwh"),
    [
        ("GEN UID,Max Volume GWh\nbattery,0.04\n", 20),
        ("GEN UID,Max Volume MWh,Initial Volume MWh\nbattery,40,0\n", 0),
        (HEADER + "battery,B_TAIL_STORAGE,9,9\nbattery,B_HEAD_STORAGE,0.04,0.01\ndam,D,1,1\n", 10),
        ("GEN UID,Max Volume GWh,position\nbattery,9,Tail\nbattery,0.04,Head\n", 20),
        (HEADER + "battery,retail park,0.04,NA\n", 20),
        (HEADER.replace(",", ";") + "battery;B;0,04;0,03\n", 30),
    ],
)
def test_a_battery_takes_its_energy_from_its_head_row(grid, caplog, text, initial_mwh):
    with_storage(grid, text)
    found = row_of(read(grid, OWN).batteries)
    assert found == ["battery", 2, 10, 10, 40, pytest.approx(0.81), pytest.approx(initial_mwh)]
    assert "storage.csv" not in caplog.text


def test_a_linked_gen_csv_goes_with_the_tables_beside_the_link(grid, tmp_path):
    with_storage(grid)
    own = write_system(tmp_path / "own")[0]
    with_storage(own, "GEN UID,Max Volume MWh\nbattery,25\n")
    (own / "SourceData/gen.csv").unlink()
    (own / "SourceData/gen.csv").symlink_to(grid / "SourceData/gen.csv")
    assert read(own, OWN).batteries.energy_mwh.tolist() == [25]


@pytest.mark.parametrize(
    ("settings", "role"),
    [(OWN, "battery"), ({"fast_units": True}, "left out: balancing.system_batteries is off")],
)
def test_the_table_of_inputs_says_what_became_of_the_storage(rts, settings, role):
    rows = input_rows(*rts, flexibility=read(None, settings))
    assert ["STORAGE / Storage", role, 1, 50] in rows
    assert (["Battery 313_STORAGE_1, 150 MWh at 85%", "balancing", 1, 50] in rows) == (
        settings == OWN
    )


def test_an_efficiency_may_be_a_share_and_a_pump_may_have_its_own_power(grid):
    with_storage(grid, efficiency=0.81)
    with_column(grid / "SourceData/gen.csv", "Pump Load MW", [0, 0, 0, 0, 6])
    assert row_of(read(grid, OWN).batteries) == ["battery", 2, 10, 6, 40, 0.81, 20]


@pytest.mark.parametrize(
    ("text", "efficiency", "message"),
    [
        (HEADER + "dam,D,1,1\n", 81, "has no head row for the storage unit battery"),
        (HEADER + "battery,A,1,1\nbattery,B,1,1\n", 81, "row 3: is a second row for battery"),
        (HEADER + "battery,A,-1,0\n", 81, "row 2: 'Max Volume GWh' is negative"),
        (HEADER + "battery,A,0,0\n", 81, "row 2: 'Max Volume GWh' is 0"),
        (HEADER + "battery,A,0.04,0.05\n", 81, "'Initial Volume GWh' is above 'Max Volume GWh'"),
        ("GEN UID,Max Volume\nbattery,40\n", 81, "call it 'Max Volume GWh' or 'Max Volume MWh'"),
        ("GEN UID,Max Volume GWh,Initial Volume %\nbattery,1,50\n", 81, "has 'Initial Volume %'"),
        (HEADER + "battery,A,0.04,0\n", "", "row 6: 'Storage Roundtrip Efficiency' is missing"),
        (HEADER + "battery,A,0.04,0\n", 850, "row 6: 'Storage Roundtrip Efficiency' is 850"),
    ],
)
def test_a_fault_in_the_storage_files_is_named(grid, text, efficiency, message):
    with_storage(grid, text, efficiency)
    with pytest.raises(sd.StudyError, match=re.escape(message)):
        read(grid, OWN)
    assert list(read(grid, {"fast_units": True}).fast_units) == ["gas é"]  # it needs neither


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("battery,A,40,20\n", "row 2: .* this store lasts 4,000 hours"),
        ("battery,A,0.04,0\ncoal,B,0.1,0\n", "row 3: coal is not a storage unit in gen.csv"),
    ],
)
def test_a_doubtful_row_is_refused(grid, rows, message):
    with_storage(grid, HEADER + rows)
    with pytest.raises(sd.StudyError, match=message):
        read(grid, OWN)


def test_added_batteries_follow_the_systems_own_in_the_order_of_their_names(grid):
    with_storage(grid)
    added = {"z": SIZE | {"bus": 1}, "a": SIZE | {"bus": "2", "efficiency": 1}}
    batteries = read(grid, OWN | {"batteries": added}).batteries
    assert row_of(batteries, 1) == ["a", 1, 20, 20, 80, 1, 40]
    assert row_of(batteries, 2) == ["z", 0, 20, 20, 80, 0.85, 40]
    on_plate = read(grid, OWN | {"batteries": added | {"n": SIZE}}, "copper-plate")
    assert list(on_plate.batteries.bus) == [0] * 4


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"fast_units": ["gas e"]}, r"no thermal or hydro unit 'gas e'.*such as gas é"),
        ({"fast_units": ["wind0"]}, "no thermal or hydro unit 'wind0'"),
        ({"fast_units": ["coal", "gas é", "dam"]}, "takes every unit"),
        ({"fast_units": 3}, "no thermal or hydro unit '3'"),
        ({"fast": True}, "balancing.fast: unknown key"),
        ({"system_batteries": "some"}, "system_batteries: must be a valid boolean"),
        (OWN, r"storage\.csv: not found"),
        ({"batteries": {"x": SIZE | {"bus": 9}}}, r"x\.bus: the system has no bus 9"),
        ({"batteries": {"x": SIZE}}, r"x\.bus: must be given on the network"),
        ({"batteries": {"x": {"power_mw": 5}}}, r"x\.energy_mwh: must be given"),
        ({"batteries": {"x": SIZE | {"power_mw": -5}}}, r"x\.power_mw: must be above 0, not -5"),
        ({"batteries": {"x": SIZE | {"energy_mwh": np.inf}}}, "must be a finite number"),
        ({"batteries": {"x": SIZE | {"efficiency": 85}}}, r"such as 0\.85 for 85%, not 85"),
        ({"batteries": {"x": SIZE | {"efficiency": 0}}}, "must be a share above 0 and at most 1"),
        ({"batteries": [SIZE]}, "must map each name"),
        (True, "must be a section"),
    ],
)
def test_a_bad_setting_is_refused(grid, settings, message):
    with pytest.raises(sd.StudyError, match=message):
        read(grid, settings)


def test_an_unknown_bus_is_refused_on_the_copper_plate_too(grid):
    with pytest.raises(sd.StudyError, match="no bus 9"):
        read(grid, {"batteries": {"x": SIZE | {"bus": 9}}}, "copper-plate")


def test_asking_for_what_the_system_lacks_is_refused(grid):
    edit(grid / "SourceData/gen.csv", "CT,Gas CT", "CT,Combined Cycle")
    edit(grid / "SourceData/gen.csv", "STORAGE,Storage", "CSP,CSP")
    with pytest.raises(sd.StudyError, match=r"no unit in service whose type .* by name"):
        read(grid, {"fast_units": True})
    with pytest.raises(sd.StudyError, match="has no storage unit in service"):
        read(grid, OWN)


@pytest.mark.parametrize("fast_units", [True, ["gas"]])
def test_a_table_without_generators_is_refused(grid, fast_units):
    path = grid / "SourceData/gen.csv"
    path.write_text(path.read_text().splitlines()[0] + "\n")
    with pytest.raises(sd.StudyError, match=r"gen\.csv: has no conventional unit"):
        read(grid, {"fast_units": fast_units})


def case9_of_types(folder, types, field="gentype"):
    path = folder / "case.m"
    path.write_text((DATA / "case9.m").read_text() + f"\nmpc.{field} = {{{types}}};\n")
    return path


def test_a_matpower_case_says_that_it_gives_no_energy_for_its_storage(tmp_path):
    with pytest.raises(sd.StudyError, match=r"gives no energy.*gen3: \{bus: 3, power_mw: 270"):
        read(case9_of_types(tmp_path, "'ST'; 'ST'; 'BA'"), OWN)


def test_ct_is_part_of_a_combined_cycle_in_gentype_but_not_in_gen_name(tmp_path):
    fast = {"fast_units": True}
    assert list(read(case9_of_types(tmp_path, "'ST'; 'CT'; 'GT'"), fast).fast_units) == ["gen3"]
    named = case9_of_types(tmp_path, "'a' 'STEAM'; 'b' 'CT'; 'c' 'CC'", "gen_name")
    assert list(read(named, fast).fast_units) == ["b"]


def test_the_library_needs_the_files_only_while_it_reads_the_system(grid):
    with_storage(grid)
    system, wind = (read(grid, interval_minutes=60) for read in (sd.read_system, sd.read_wind))
    shutil.rmtree(grid / "SourceData")
    window = sd.make_window(system, wind, "2020-07-02", 1)
    model, strategy = sd.make_error_model(window, "fixed"), sd.make_strategy("deterministic")
    run = sd.simulate(window, model, strategy, balancing=OWN | {"fast_units": "gas é"})
    assert run.fast_mw.any() and 0 < run.battery_battery_charge_mwh.max() <= 40


def test_a_program_may_give_numpys_values(grid):
    battery = {"bus": np.int64(2), "power_mw": np.float32(20), "energy_mwh": np.int64(80)}
    found = read(grid, {"fast_units": np.array(["dam", "gas é"]), "batteries": {"my own": battery}})
    assert list(found.fast_units) == ["dam", "gas é"]
    assert row_of(found.batteries) == ["my own", 1, 20, 20, 80, 0.85, 40]


def test_a_fuel_stands_for_all_its_units(rts):
    system = rts[0]
    fast = select_flexibility(system, BalancingSettings.of({"fast_units": ["Oil", "113_CT_1"]}))
    of_oil = system.units.name[system.fuels.name == "Oil"].tolist()
    assert set(fast.fast_units) == {*of_oil, "113_CT_1"} and len(of_oil) == 19
