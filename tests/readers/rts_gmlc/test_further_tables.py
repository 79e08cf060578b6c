"""The optional files and columns of the RTS-GMLC layout, and what a commitment takes from them."""

import json

import pytest

import scenario_dispatch as sd
from scenario_dispatch.readers.formats import open_system
from support.small_grids import folder_of, perfect, read, unit, window_of


def test_siennas_json_pointers_read_as_the_csv_does(tmp_path):
    folder = folder_of(tmp_path, unit("gas"))
    cost = perfect(window_of(folder)).total_cost
    (folder / "timeseries_pointers.csv").unlink()
    common = {"simulation": "REAL_TIME", "name": "max_active_power", "data_file": "series.csv"}
    entries = [
        common | {"category": category, "component_name": name, "normalization_factor": 17}
        for category, name in (("Area", "A"), ("Generator", "farm"))
    ]
    (folder / "timeseries_pointers.json").write_text(json.dumps(entries))
    assert perfect(window_of(folder)).total_cost == cost
    (folder / "timeseries_pointers.json").write_text(json.dumps([entries[0], common]))
    with pytest.raises(sd.StudyError, match="entry 2: lacks"):
        read(folder)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"rates": (10, 10)}, "gas has a heat rate of 10,"), ({"price": 3000}, "gas costs 30,000")],
)
def test_costs_in_the_wrong_unit_are_refused(tmp_path, options, message):
    with pytest.raises(sd.StudyError, match=rf"gen.csv, row 2: {message}.*Btu/kWh"):
        read(folder_of(tmp_path, unit("gas", **options)))


def test_one_dear_unit_among_others_may_be_meant(tmp_path, caplog):
    system = read(folder_of(tmp_path, unit("a"), unit("b"), unit("last resort", price=3000)))
    assert system.units.cost_per_mwh.max() == 30_000 and "last resort costs" in caplog.text


def test_files_that_are_not_used_are_listed(tmp_path):
    source = open_system(folder_of(tmp_path, unit("gas"), storage=["GEN UID,MVA", "battery,25"]))
    assert source.unused(source.files("load", "wind", "network")) == [
        ("storage.csv (battery)", "`balancing.system_batteries` is off")
    ]


def test_the_commitment_runs_a_unit_behind_a_full_line(tmp_path):
    units = unit("far"), unit("local", bus=2, mw=100, least=20, price=4)
    folder = folder_of(tmp_path, *units, rating=50)
    assert not window_of(folder, committed=True)[1].on[:, 1].any()
    window, schedule = window_of(folder, committed=True, network="dc")
    assert schedule.on.all() and perfect(window).unserved_mw.max() < 1e-6
    assert schedule.output_mw[:, 0] == pytest.approx(50)
