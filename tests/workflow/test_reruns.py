"""Which fingerprints change, and so which jobs run again, after each kind of change to a study."""

import re
import tomllib

import pytest
import yaml

from scenario_dispatch.common.places import LIBRARY
from scenario_dispatch.workflow.code_digest import reached
from scenario_dispatch.workflow.fingerprint_files import Trail, is_current, write_fingerprint
from support.plans import graph_of, jobs_up_to, name_of, prints, to_run
from support.system_files import edit, write_system
from support.workflow import ROOT, SMALL

WEEK = "2020-07-02"
SETTINGS = SMALL | {"costs": {"wind": 1, "spill": 2}}
MC, IS, BQ = "fixed-mc-3", "fixed-is-3", "fixed-bq-3"
CELLS = {MC, IS, BQ, "perfect", "deterministic"}
RECORD = {"record", "record_config", "report"}
FIGURES = {"plot_inputs", "plot_runs", "plot_findings"}
MERGES = {"describe_inputs", "summarise"}
CHECKS = {"measure_estimators", "check_model", "audit"}


@pytest.fixture
def before(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_system(tmp_path / "grid")
    return prints(SETTINGS)


def heavy(names):
    """The cells that would be dispatched, and the other rules but merges, checks and figures."""
    return {name.removeprefix(f"{WEEK}/") for name in names - RECORD - FIGURES - MERGES - CHECKS}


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
def test_a_setting_reruns_only_what_it_touches(before, changes, expected):
    assert heavy(to_run(before, SETTINGS | changes)) == expected


def test_a_figure_setting_reruns_only_figures(before):
    assert to_run(before, SETTINGS | {"figures": {"dpi": 60}}) == FIGURES | RECORD


def test_reordering_and_new_dates_rerun_nothing(before, tmp_path):
    for path in tmp_path.rglob("*"):
        path.touch()
    changes = {"strategies": ["bq", "is", "mc"], "costs": {"spill": 2.0, "wind": 1}}
    assert not to_run(before, SETTINGS | changes)


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("Load", CELLS | {"read_system"}),
        ("WIND", CELLS | {"read_wind", "fit_fixed", "optimise_nodes"}),
        ("Other", set()),
    ],
)
def test_editing_a_raw_file_reruns_what_reads_it(before, file, expected):
    edit(f"grid/timeseries_data_files/{file}.csv", "7,2,1,", "7,2,1,1")
    assert heavy(to_run(before, SETTINGS)) == expected


def running(module):
    """The jobs whose fingerprint takes in that module's own text."""
    graph, study = graph_of(SETTINGS)
    jobs, path = jobs_up_to(graph, graph.last_job(study)), LIBRARY / f"{module}.py"
    return {name_of(job) for job in jobs if path in reached(graph.sources(job)).files}


@pytest.mark.parametrize(
    ("module", "expected"),
    [
        ("dispatch/model", CELLS),
        ("dispatch/extensions/reserves", CELLS),
        ("strategies/importance", {IS}),
        ("strategies/quadrature/kernel", {"optimise_nodes"}),
    ],
)
def test_editing_a_module_reruns_what_imports_it(before, module, expected):
    assert heavy(running(module)) == expected


def test_editing_plotting_code_reruns_only_figures(before):
    assert running("figures/style") == FIGURES


def test_a_result_that_was_changed_is_not_current(tmp_path):
    (result := tmp_path / "a.csv").write_text("1")
    write_fingerprint(stored := tmp_path / "in/here.json", "abc", [result], Trail())
    assert is_current(stored, "abc", [result]) and not is_current(stored, "abd")
    result.write_text("2")
    assert not is_current(stored, "abc", [result])
    result.write_text("12")
    assert not is_current(stored, "abc")
    for damaged in ("", "[]", '{"fingerprint": "abc"}'):
        stored.write_text(damaged)
        assert not is_current(stored, "abc")


def test_every_rule_runs_in_the_conda_environment():
    text = "".join(path.read_text() for path in ROOT.glob("rules/*.smk"))
    assert text.count("    script:") == text.count("    conda:\n        ENVIRONMENT") > 20


def test_the_conda_environment_has_every_dependency_at_its_tested_version():
    pins = yaml.safe_load((ROOT / "envs/environment.yaml").read_text())["dependencies"][-1]["pip"]
    assert set(pins) <= set((ROOT / "constraints.txt").read_text().split())
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    needed = project["dependencies"] + extras["parquet"] + extras["examples"] + extras["pypsa"]

    def names(lines):
        return {re.match(r"[\w-]+", line)[0].lower().replace("_", "-") for line in lines}

    assert names(pins) == names(needed)
