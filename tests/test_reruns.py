"""Which jobs the workflow plans after each kind of change to a finished study."""

import os
import re
from contextlib import contextmanager

import pytest

from support.workflow import ROOT, SMALL, Project

pytestmark = pytest.mark.xdist_group("one finished study")

WEEK = "2020-07-02"
MC, IS, BQ = "fixed-mc-3", "fixed-is-3", "fixed-bq-3"
CELLS = {MC, IS, BQ, "perfect", "deterministic"}
RECORD = {"record", "record_config", "report", "all"}
FIGURES = {"plot_inputs", "plot_runs", "plot_findings"}
MERGES = {
    "merge_runs",
    "merge_series",
    "merge_fits",
    "list_inputs",
    "summarise",
    "measure_estimator",
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    settings = SMALL | {"costs": {"wind": 1, "spill": 2}}
    project = Project(tmp_path_factory.mktemp("study"), settings, own_code=True)
    project.run()
    return project


@contextmanager
def edited(path, change):
    """The edit gets an older date, as a file restored from a backup would."""
    before, stat = path.read_bytes(), path.stat()
    assert change(before) != before
    path.write_bytes(change(before))
    os.utime(path, (stat.st_atime, stat.st_mtime - 1000))
    try:
        yield
    finally:
        path.write_bytes(before)


def heavy_work(study, **changes):
    """The cells that would be dispatched, and the other rules but merges and figures."""
    rules, cells = study.planned(**changes)
    others = set(rules) - RECORD - FIGURES - MERGES - {"dispatch"}
    return {cell if week == WEEK else f"{week}/{cell}" for week, cell in cells} | others


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"scenarios": [4, 3]}, {"fixed-mc-4", "fixed-is-4", "fixed-bq-4", "optimise_nodes"}),
        ({"strategies": ["mc", "is", "bq", "tail"]}, {"fixed-tail-3"}),
        ({"weeks": ["2020-07-05", WEEK]}, {f"2020-07-05/{cell}" for cell in CELLS}),
        ({"strategies": ["mc"]}, set()),
        ({"costs": {"wind": 1, "spill": 2, "loss_of_load": 300}}, CELLS),
        ({"costs": {"wind": 2, "spill": 1}}, CELLS),
        ({"bq": {"length_scale": 3}}, {BQ, "optimise_nodes"}),
        ({"is": {"defensive_share": 0.1}}, {IS}),
        ({"seed": 1}, {MC, IS}),
    ],
)
def test_a_setting_reruns_only_what_it_touches(study, changes, expected):
    assert heavy_work(study, **changes) == expected


def test_a_figure_setting_reruns_only_figures(study):
    assert set(study.planned(figures={"dpi": 60})[0]) == FIGURES | RECORD


def test_reordering_and_new_dates_rerun_nothing(study):
    for folder in ("grid", "workflow_scripts", "rules"):
        for path in (study.folder / folder).rglob("*"):
            path.touch()
    assert not study.planned(strategies=["bq", "is", "mc"], costs={"spill": 2.0, "wind": 1})[0]


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("Load", CELLS | {"read_system"}),
        ("WIND", CELLS | {"read_wind", "fit_fixed", "optimise_nodes"}),
        ("Other", set()),
    ],
)
def test_editing_a_raw_file_reruns_what_reads_it(study, file, expected):
    path = study.folder / f"grid/timeseries_data_files/{file}.csv"
    with edited(path, lambda text: text.replace(b"7,2,1,", b"7,2,1,1")):
        assert heavy_work(study) == expected


@pytest.mark.parametrize(
    ("module", "expected"),
    [
        ("dispatch/model", CELLS),
        ("strategies/importance", {IS}),
        ("quadrature/kernel", {BQ, "optimise_nodes"}),
    ],
)
def test_editing_a_module_reruns_what_imports_it(study, module, expected):
    path = study.folder / f"workflow_scripts/scenario_dispatch/{module}.py"
    with edited(path, lambda text: text + b"EDITED = True\n"):
        assert heavy_work(study) == expected


def test_editing_plotting_code_reruns_only_figures(study):
    path = study.folder / "workflow_scripts/scenario_dispatch/figures/style.py"
    with edited(path, lambda text: text + b"EDITED = True\n"):
        assert set(study.planned()[0]) == FIGURES | RECORD - {"record_config"}


def test_every_rule_has_a_log_and_the_inputs_stamp_and_script_of_its_own_step():
    text = "".join(path.read_text() for path in ROOT.glob("rules/*.smk"))
    rules = re.findall(r"^rule (\w+):\n((?: .*\n)+)", text, re.MULTILINE)
    assert {name for name, _ in rules} == {path.stem for path in ROOT.glob("workflow_scripts/*.py")}
    for name, body in rules:
        pattern = rf'inputs\("{name}"\).*log:.*stamp\("{name}"\).*/{name}\.py"'
        assert re.search(pattern, body, re.DOTALL), name


def test_the_linter_leaves_only_its_notes_on_conda_and_containers(study):
    notes = re.findall(r"^    \* (.*)", study.attempt("--lint")[1], re.MULTILINE)
    assert set(notes) == {"Specify a conda environment or container for each rule.:"}
