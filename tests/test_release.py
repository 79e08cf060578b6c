"""Keeping faith with the release at commit 17f0b50, whose configs and example are in release/."""

import io
import runpy
import shutil
import subprocess

import pandas as pd
import pytest
import yaml

from scenario_dispatch.workflow.plan import plan_studies
from scenario_dispatch.workflow.validation import merged
from support.workflow import ROOT, SMALL, Project

RELEASE, FILES = "17f0b50", ROOT / "tests/release"
WORKFLOW = ("Snakefile", "rules", "config", "profiles", "workflow_scripts")


def released(*names):
    config = {}
    for name in ("config", *names):
        config = merged(config, yaml.safe_load((FILES / f"config/{name}.yaml").read_text()))
    return config


def test_its_library_example_gives_the_same_cost():
    assert runpy.run_path(FILES / "example.py")["run"].total_cost == pytest.approx(
        2_099_347.82, abs=1
    )


@pytest.mark.parametrize("names", ["", "year", "year year-conditional", "wind-toolkit"])
def test_its_long_configs_are_planned_with_each_setting_kept(names):
    config = released(*names.split())
    planned = next(iter(plan_studies(config).values())).config.model_dump(by_alias=True)
    assert merged(planned, config) == planned


@pytest.mark.parametrize("name", ["conditional", "network", "sweep"])
def test_its_other_configs_run_when_shortened(tmp_path, name):
    config = released(name) | {
        "days": 1,
        "interval_minutes": 60,
        "scenarios": [2],
        "replications": 1,
        "dense": {"scenarios": 8},
    }
    project = Project(tmp_path, config)
    table = "sweep" if config["variants"] else "summary"
    project.run(f"results/{name}/tables/{table}.csv")
    assert set(project.table(table, name).strategy) == {*config["strategies"], *config["baselines"]}


@pytest.fixture(scope="module")
def left(tmp_path_factory):
    """The folder of a study that the release has finished."""
    git = ["git", "-C", ROOT, "archive", RELEASE, *WORKFLOW]
    if (archive := subprocess.run(git, capture_output=True, check=False)).returncode:
        pytest.skip("this copy has no git history")
    folder = tmp_path_factory.mktemp("left")
    project = Project(folder, SMALL | {"variants": {"dc": {"network": "dc"}}}, own_code=True)
    without_code(folder)
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
    project.run()
    without_code(folder)
    return folder


def without_code(folder):
    for name in WORKFLOW[1:]:
        shutil.rmtree(folder / name)
    (folder / "Snakefile").unlink()


@pytest.mark.xdist_group("one released study")
@pytest.mark.parametrize("lost", [[], [".snakemake"]])
def test_a_study_that_it_left_is_brought_up_to_date(tmp_path, left, lost):
    project = Project(tmp_path)
    shutil.copytree(left, tmp_path, ignore=shutil.ignore_patterns(*lost), dirs_exist_ok=True)
    before = project.files()
    project.settings = yaml.safe_load(before["results/default/config.yaml"])
    assert "was cheapest" in project.run()
    after = project.files()
    assert set(before) <= set(after)
    for name in filter(lambda name: name.endswith((".csv", ".gz")), before):
        zipped = "gzip" if name.endswith(".gz") else None
        old, new = (pd.read_csv(io.BytesIO(f[name]), compression=zipped) for f in (before, after))
        pd.testing.assert_frame_equal(old, new, rtol=1e-6, atol=1e-3, check_dtype=False, obj=name)
    assert not project.planned()[0]
