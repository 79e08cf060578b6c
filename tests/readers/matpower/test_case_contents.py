"""What real MATPOWER cases hold: labels, arithmetic, code and padded costs."""

import numpy as np
import pytest
from scipy.io import savemat

import scenario_dispatch as sd
from scenario_dispatch.readers.matpower.case_file import CaseFile
from support.small_grids import case_of, read

FREE = "2 0 0 2 0 0"
THREE = {"max_mw": (200, 60, 50), "costs": ("2 0 0 2 30 0", FREE, FREE)}


def test_types_in_gen_name_make_wind_and_solar_plants(tmp_path):
    names = "mpc.gen_name = {'gas' 'CC' 'NG'; 'farm_a' 'WIND' 'Wind'; 'park_b' 'PV' 'Solar'};"
    path = case_of(tmp_path, **THREE, after=names)
    assert read(path).units.name.tolist() == ["gas"]
    assert sd.read_wind(path, interval_minutes=60).name.tolist() == ["farm_a"]
    assert sd.read_solar(path, interval_minutes=60).plants.name.tolist() == ["park_b"]


def test_a_free_unit_is_named_with_its_share_of_the_fleet(tmp_path, caplog):
    read(case_of(tmp_path, **THREE, after="mpc.gen_name = {'a'; 'b'; 'c'};"))
    assert "always available (2 units in all, 110 MW, 35.5% of the fleet)" in caplog.text


@pytest.mark.parametrize(
    ("fuel", "kind"), [("hydro", "PS"), ("hydrops", "HY"), ("ng", "CE"), ("other", "ES")]
)
def test_matpowers_storage_labels_are_left_out_and_listed(tmp_path, fuel, kind):
    labels = f"mpc.genfuel = {{'ng'; '{fuel}'}}; mpc.gentype = {{'CC'; '{kind}'}};"
    system = read(case_of(tmp_path, (200, 60), ("2 0 0 2 30 0", FREE), labels))
    assert system.units.max_mw.tolist() == [200]
    assert system.inventory.taken_as[1] == "left out: the case gives no energy for it"


@pytest.mark.parametrize(
    ("cell", "value"),
    [("0.001*200", 0.2), ("0.001 * 200", 0.2), ("(1 + 1)/10", 0.2), ("3 - 1", 2), ("2^-1", 0.5)],
)
def test_arithmetic_in_a_cell_is_worked_out(tmp_path, cell, value):
    path = case_of(tmp_path, more=f"0 0 0 0 0 0 {cell} 0 0 0 0")
    assert read(path).units.ramp_mw_per_minute == pytest.approx([value])


@pytest.mark.parametrize("cell", ["ramp", "0.2x", "1/0"])
def test_a_cell_that_cannot_be_read_has_no_default(tmp_path, cell):
    with pytest.raises(sd.StudyError, match=f"line 5 .*column 17 is '{cell}'"):
        read(case_of(tmp_path, more=f"0 0 0 0 0 0 {cell} 0 0 0 0"))


@pytest.mark.parametrize("points", ["100 3000 200 6000 200 6000", "100 3000 200 6000 0 0"])
def test_padded_cost_points_are_dropped(tmp_path, points):
    path = case_of(tmp_path, costs=[f"1 0 0 4 0 0 {points}"])
    assert read(path).units.cost_per_mwh == pytest.approx([30])


@pytest.mark.parametrize(
    "code",
    [
        "n_bus = size(mpc.bus, 1);\ndisp('case loaded');",
        "fprintf('load = %g\\n', sum(mpc.bus(:, 3)));",
        "if nargout == 0\n  warning('no output');\nend",
        "for i = 1:2\n  mpc.bus_name{i} = 'x';\nend",
        "return\nmpc.gen(1, 9) = 5;",
    ],
)
def test_statements_that_cannot_change_a_table_are_skipped(tmp_path, code):
    assert read(case_of(tmp_path, after=code)).units.max_mw.tolist() == [200]


@pytest.mark.parametrize(
    "code",
    [
        "mpc.gen(1, 9) = 5;",
        "mpc.gen(find(mpc.gen(:, 9) > 0), 9) = 5;",
        "mpc = scale_load(2, mpc);",
        "[mpc, ok] = runopf(mpc);",
        "if false\n  mpc.genfuel = {'wind'};\nend",
        "if true mpc.gen(1, 9) = 5; end",
        "eval('mpc.baseMVA = 1');",
        "load other.mat",
        "my_script;",
    ],
)
def test_statements_that_could_are_refused(tmp_path, code):
    with pytest.raises(sd.StudyError, match="has code that may change its tables"):
        read(case_of(tmp_path, after=code))


@pytest.mark.parametrize("as_struct", [True, False])
def test_a_mat_file_reads_as_its_m_file_does(tmp_path, as_struct):
    path = case_of(tmp_path, **THREE, after="mpc.genfuel = {'ng'; 'wind'; 'hydro'};")
    fields = {n: CaseFile(path).matrix(n).values for n in ("bus", "gen", "branch", "gencost")}
    fields |= {"baseMVA": 100, "genfuel": np.array([["ng"], ["wind"], ["hydro"]], object)}
    savemat(tmp_path / "grid.mat", {"mpc": fields} if as_struct else fields)
    text, binary = (read(path.with_suffix(s), network="dc") for s in (".m", ".mat"))
    assert binary.units.cost_per_mwh.tolist() == [30, 0]
    assert binary.plants.capacity_mw.tolist() == text.plants.capacity_mw.tolist() == [60, 30]
    assert binary.lines.rating_mw.tolist() == [500]


def test_a_damaged_mat_file_is_refused(tmp_path):
    (tmp_path / "grid.mat").write_text("mpc.bus = [];" * 20)
    with pytest.raises(sd.StudyError, match="cannot be read as a MATLAB file"):
        read(tmp_path / "grid.mat")
