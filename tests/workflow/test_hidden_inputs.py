"""Whatever a user's code reads, a change to it makes the result again, and the record lists it."""

import json
import os
import py_compile
import shutil
from importlib.resources import files

import h5py
import pytest

from support.meter_files import frame
from support.plans import prints, to_run
from support.system_files import write_system
from support.workflow import SMALL, Project

FORECAST = """
import glob, importlib, os, pathlib
import h5py

import helper

def fit(history, folder, home, first, second, scratch):
    pathlib.Path("log.txt").write_text(str(os.getpid()))
    pathlib.Path(scratch, str(os.getpid())).touch()
    mw = float(open("margin" + ".txt").read()) + helper.MW
    mw += len(glob.glob("listed/*.csv")) + importlib.import_module("sh" + "ed").MW
    with h5py.File("weights.h5"):
        pass
    try:
        open("optional.txt")
    except OSError:
        pass
    return lambda past, time: [past.wind.iloc[-1] - mw, past.wind.iloc[-1] + mw]
"""
STRATEGY = """
import scenario_dispatch as sd

def make(scenarios):
    return lambda interval, rng: sd.Scenarios([-float(open("reserve.txt").read())], [1])
"""
OPTIONS = {"folder": "data", "home": "~/at-home.txt", "first": "a/x.txt", "second": "b/x.txt"}
SETTINGS = SMALL | {
    "error_models": ["mine"],
    "own_error_models": {"mine": {"file": "mine.py", "options": OPTIONS | {"scratch": "scratch"}}},
    "strategies": ["tail", "own"],
    "own_strategies": {"own": {"file": "own.py"}},
    "scenarios": [1],
}
METADATA = "packages/shed_tools-1.0.dist-info/METADATA"
FILES = {
    "mine.py": FORECAST,
    "own.py": STRATEGY,
    "helper.py": "MW = 1",
    "packages/shed.py": "MW = 0",
    METADATA: "Name: shed-tools\nVersion: 1.0",
    "packages/shed_tools-1.0.dist-info/top_level.txt": "shed",
    **dict.fromkeys(["margin.txt", "reserve.txt", "data/deep/w.txt", "home/at-home.txt"], "3"),
    **{"a/x.txt": "1", "b/x.txt": "2", "listed/1.csv": "", "scratch/0": ""},
}
RECORD = "results/default/provenance.json"
whole_study = [pytest.mark.long, pytest.mark.xdist_group("hidden inputs")]


def write(folder, texts):
    for name, text in texts.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def write_weights(folder, value):
    with h5py.File(folder / "weights.h5", "w") as file:
        file["w"] = value


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """With a copy of the finished folder, from which it is restored."""
    folder, kept = tmp_path_factory.mktemp("hidden") / "study", tmp_path_factory.mktemp("kept")
    folder.mkdir()
    project = Project(folder, SETTINGS)
    write(folder, FILES)
    write_weights(folder, 1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HOME", str(folder / "home"))
        patch.setenv("PYTHONPATH", str(folder / "packages"), os.pathsep)
        project.run(RECORD)
        shutil.copytree(folder, kept, symlinks=True, dirs_exist_ok=True)
        yield project, kept


@pytest.fixture
def study(finished):
    project, kept = finished
    shutil.rmtree(project.folder)
    shutil.copytree(kept, project.folder, symlinks=True)
    return project


def planned_cells(study):
    return [cell for _, cell in study.planned()[1]]


OF_FORECAST = ["mine-own-1", "mine-point", "mine-tail-1"]


@pytest.mark.parametrize(
    ("changes", "cells"),
    [
        pytest.param(changes, cells, id=name, marks=whole_study)
        for name, changes, cells in [
            ("only what it wrote", {"log.txt": "", "scratch/1": "", "notes.txt": ""}, []),
            ("a file that it opens", {"margin.txt": "4"}, OF_FORECAST),
            ("a strategy's file", {"reserve.txt": "4"}, ["mine-own-1"]),
            ("a file that it did not find", {"optional.txt": ""}, OF_FORECAST),
            ("a folder that it lists", {"listed/2.csv": ""}, OF_FORECAST),
            ("an option's folder", {"data/deep/w.txt": "4"}, OF_FORECAST),
            ("an option with a tilde", {"home/at-home.txt": "4"}, OF_FORECAST),
            ("two files of one name, swapped", {"a/x.txt": "2", "b/x.txt": "1"}, OF_FORECAST),
            ("a package's version", {METADATA: "Name: shed-tools\nVersion: 1.1"}, OF_FORECAST),
            ("a module from elsewhere", {"packages/shed.py": "MW = 7"}, OF_FORECAST),
        ]
    ],
)
def test_a_change_makes_again_just_what_used_it(study, changes, cells):
    write(study.folder, changes)
    assert planned_cells(study) == cells


@pytest.mark.long
@pytest.mark.xdist_group("hidden inputs")
class TestAFinishedStudy:
    def test_a_file_that_a_c_library_opens_by_a_literal_path_counts(self, study):
        write_weights(study.folder, 2)
        assert planned_cells(study) == OF_FORECAST

    def test_the_record_lists_the_files_and_packages(self, study):
        record = json.loads((study.folder / RECORD).read_text())
        listed = {one["path"] for one in record["inputs"] if not one["path"].startswith("grid")}
        unread = {"listed/1.csv", "scratch/0", *(name for name in FILES if "dist-info" in name)}
        assert listed == FILES.keys() - unread | {"weights.h5"}
        assert record["versions"]["shed-tools"] == "1.0"

    def test_runs_stay_out_of_date_when_only_the_forecast_is_made_again(self, study):
        write(study.folder, {"margin.txt": "9"})
        study.run("resources/default/forecasts/mine-2020-07-02.npz")
        study.run(RECORD, "--touch")
        assert planned_cells(study) == OF_FORECAST

    def test_old_bytecode_does_not_stand_in_for_an_edited_module(self, study):
        helper, runs = study.folder / "helper.py", "results/default/tables/runs.csv"
        py_compile.compile(helper, invalidation_mode=py_compile.PycInvalidationMode.TIMESTAMP)
        before = helper.stat()
        helper.write_text("MW = X")
        os.utime(helper, ns=(before.st_atime_ns, before.st_mtime_ns))
        status, output = study.attempt(runs)
        assert status == 1 and "helper.py, line 1: NameError" in output

    @pytest.mark.parametrize(
        ("edited", "said"),
        [("own.py", "own.py: was changed during the run"), ("margin.txt", "margin.txt, which")],
    )
    def test_no_result_passes_as_current_if_a_file_is_edited_during_the_run(
        self, study, edited, said
    ):
        """The forecast runs first, and has another program edit the file."""
        edit = f"    os.system('test -e edited || (touch edited; echo >> {edited})')\n    try:"
        write(study.folder, {"mine.py": FORECAST.replace("    try:", edit)})
        assert said in study.attempt(RECORD)[1]
        if edited == "own.py":
            write(study.folder, {edited: STRATEGY})
        assert "mine-own-1" in planned_cells(study)


@pytest.fixture
def metered_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_system(tmp_path / "grid")
    return frame("2020-07-01", minutes=60)[["wind"]].rename_axis("time")


def with_wind(path):
    return SMALL | {"wind": {"source": "metered", "path": path, "year": 2020, "capacity_mw": 2000}}


@pytest.mark.parametrize(
    ("package", "file", "is_read_again"),
    [("tzdata", "a.csv", True), ("pyarrow", "a.parquet", True), ("pyarrow", "a.csv", False)],
)
def test_a_new_version_reads_again_the_files_that_need_it(
    metered_study, tmp_path, monkeypatch, package, file, is_read_again
):
    metered_study.to_csv("a.csv")
    metered_study.to_parquet("a.parquet")
    before = prints(with_wind(file))
    write(tmp_path, {f"new/{package}-99.dist-info/METADATA": f"Name: {package}\nVersion: 99"})
    monkeypatch.syspath_prepend(tmp_path / "new")
    again = to_run(before, with_wind(file))
    assert ("read_wind" in again) == is_read_again and "read_system" not in again


def test_two_raw_files_of_one_name_that_are_swapped_are_read_again(metered_study, tmp_path):
    halves = metered_study[:48].to_csv(), metered_study[48:].to_csv()
    write(tmp_path, dict(zip(["d/a/w.csv", "d/b/w.csv"], halves, strict=True)))
    before = prints(with_wind("d"))
    write(tmp_path, dict(zip(["d/b/w.csv", "d/a/w.csv"], halves, strict=True)))
    assert "read_wind" in to_run(before, with_wind("d"))


@pytest.mark.long
def test_jobs_take_their_time_zones_from_tzdata_and_not_from_the_machine(tmp_path, monkeypatch):
    rows = frame("2020-07-01", minutes=60)[["wind"]].rename_axis("time")
    settings = with_wind("a.csv") | {"system": {"path": "grid", "utc_offset": 9}}
    settings["wind"]["time_zone"] = "Asia/Tokyo"
    project = Project(tmp_path, settings)
    rows.to_csv(tmp_path / "a.csv")
    (tmp_path / "zones/Asia").mkdir(parents=True)
    (tmp_path / "zones/Asia/Tokyo").write_bytes(
        files("tzdata").joinpath("zoneinfo/Asia/Dubai").read_bytes()
    )
    monkeypatch.setenv("PYTHONTZPATH", str(tmp_path / "zones"))
    project.run("results/default/tables/series.csv")
    expected_mw = rows.wind["2020-07-02"].to_numpy() * 104 / 2000
    assert project.table("series").wind_mw.to_numpy() == pytest.approx(expected_mw)
