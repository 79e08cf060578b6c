"""A step is its rule: the fingerprint follows from what the rule declares."""

import inspect
import os
from typing import get_type_hints

import pytest
from pydantic import TypeAdapter

from scenario_dispatch import StudyError
from scenario_dispatch.workflow.graph import JobGraph
from support import meter_files
from support.plans import graph_of, job_of, jobs_up_to, main_of, planned, steps, steps_of
from support.system_files import with_commitment_columns, with_day_ahead_load, write_system
from support.workflow import ROOT, SMALL

RULE = """
rule count:
    input:
        runs=rules.summarise.output.runs,
        notes="notes.txt",
        upstream=flow.upstream(),
    output:
        table=table("count"),
        fingerprint=fingerprint("count"),
    params:
        dpi=flow.setting("figures.dpi"),
        factor=2,
        job=flow.job(only_if=lambda study: study.config.seed < 5),
    script:
        "SCRIPT"
"""


@pytest.fixture
def with_rule(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_system(tmp_path / "grid")
    (tmp_path / "notes.txt").write_text("1")
    (tmp_path / "count.py").write_text("")
    return lambda rule=RULE: steps_of(rule.replace("SCRIPT", str(tmp_path / "count.py")))


def fingerprint_of_count(all_steps, **changes):
    graph = JobGraph(all_steps)
    return graph.fingerprint(job_of(graph, "count", planned(SMALL | changes)["default"]))


def test_a_new_rules_fingerprint_follows_all_that_it_declares_and_nothing_else(with_rule, tmp_path):
    all_steps = with_rule()
    seen = [fingerprint_of_count(all_steps)]
    os.utime(tmp_path / "notes.txt", (0, 0))
    assert fingerprint_of_count(all_steps, trace=["2020-07-02 13:00"]) == seen[0]

    seen.append(fingerprint_of_count(all_steps, figures={"dpi": 60}))
    seen.append(fingerprint_of_count(all_steps, seed=1))  # through the runs
    seen.append(fingerprint_of_count(with_rule(RULE.replace("factor=2", "factor=3"))))
    for name in ("notes.txt", "count.py"):
        (tmp_path / name).write_text("2")
        seen.append(fingerprint_of_count(all_steps))
    assert len(set(seen)) == 6


def test_the_report_asks_for_a_new_rules_results_in_the_studies_that_have_them(with_rule):
    graph = JobGraph(with_rule())
    base = planned(SMALL | {"variants": {"with": {"seed": 1}, "without": {"seed": 9}}})["default"]
    paths = [file.path for file in graph.inputs(graph.last_job(base))["results"]]
    assert [path for path in paths if "count" in path] == [
        "results/default/tables/count.csv",
        "results/default/variants/with/tables/count.csv",
    ]


@pytest.mark.parametrize(
    ("old", "new"),
    [("upstream=flow.upstream(),", ""), ('dpi=flow.setting("figures.dpi")', "7")],
    ids=["no upstream", "no name"],
)
def test_a_rule_that_could_pass_an_old_result_as_new_is_refused(with_rule, old, new, capfd):
    with pytest.raises(SystemExit):
        with_rule(RULE.replace(old, new))
    assert "rule count: " in "".join(capfd.readouterr())


def test_a_parameter_without_a_fingerprint_is_refused(with_rule):
    with pytest.raises(StudyError, match="parameter of the type set"):
        fingerprint_of_count(with_rule(RULE.replace("factor=2", "factor={2}")))


def test_each_script_is_that_of_one_rule_of_the_same_name():
    scripts = ROOT.glob("workflow_scripts/*/*.py")
    scripts = {path.resolve() for path in scripts if not (path.parent / "__init__.py").exists()}
    assert {step.script for step in steps()} == scripts
    assert [step.name for step in steps() if step.name != step.script.stem] == []


def test_each_rule_gives_its_script_the_parameters_and_types_that_it_takes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_system(tmp_path / "grid", days=22)
    with_commitment_columns(tmp_path / "grid")
    with_day_ahead_load(tmp_path / "grid", days=22)
    meter_files.frame("2020-07-01", 22, 60).to_csv("meter.csv")
    downloads = {"source": "wind-toolkit", "path": "sites", "download": True}
    battery = {"bus": 2, "power_mw": 20, "energy_mwh": 60}
    everything = SMALL | {
        "weeks": ["2020-07-21"],
        "network": "dc",
        "commitment": "day-ahead",
        "day_ahead": {"forecast": "file"},
        "solar": {"path": "meter.csv", "column": "wind", "capacity_mw": 2000},
        "wind": {"year": 2020},
        "error_models": ["conditional", "file"],
        "own_error_models": {
            "file": {
                "path": "meter.csv",
                "point": "wind",
                "capacity_mw": 2000,
                "known_hours_ahead": 35,
            }
        },
        "conditional": {"history_days": 20},
        "baselines": ["margin"],
        "trace": ["2020-07-21 13:00"],
        "unit_output": True,
        "variants": {
            "plate": {"network": "copper-plate", "wind": downloads},
            "lead": {"lead_intervals": 2},
            "own": {
                "day_ahead": {"forecast": None},
                "uncertain": ["load"],
                "error_models": ["fixed"],
            },
            "priced": {
                "decision": "commitment",
                "balancing": {"fast_units": True},
                "day_ahead": {"forecast": None},
                "baselines": [],
            },
            "battery": {"balancing": {"batteries": {"b": battery}}},
        },
    }
    graph, study = graph_of(everything)
    jobs = jobs_up_to(graph, graph.last_job(study))
    assert {job.step for job in jobs} == set(steps())
    for job in jobs:
        main, params = main_of(job.step), graph.params(job)
        assert set(inspect.signature(main).parameters) == {"job", *params}, job.step.name
        for name, value in params.items():
            TypeAdapter(get_type_hints(main)[name]).validate_python(value, strict=True)
