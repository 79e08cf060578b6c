"""Running the releases' configs, and bringing the studies that they left up to date."""

import io
import re
import shutil
import subprocess

import pandas as pd
import pytest
import yaml

from release.test_release import FILES, released
from support.workflow import ROOT, SMALL, Project

pytestmark = pytest.mark.long
WORKFLOW = ("Snakefile", "rules", "config", "profiles", "workflow_scripts")
SHORT = {"days": 1, "interval_minutes": 60, "scenarios": [2], "replications": 1}
# On the network, scenarios can lie beyond a plant's limits. These releases clipped them.
CORRECTED = re.compile(r"/dc/runs/.*/fixed-|/dc/tables/|/tables/sweep\.csv")


@pytest.mark.parametrize(
    ("commit", "name"),
    [
        *(("17f0b50", name) for name in ("conditional", "network", "sweep")),
        *(("e4d51d0", name) for name in ("own", "operations", "rivals")),
        *(("3a829a1", name) for name in ("forecast", "segments", "load-year")),
    ],
)
def test_a_config_runs_when_shortened(tmp_path, commit, name):
    config = released(commit, name) | SHORT | {"dense": {"scenarios": 8}}
    project = Project(tmp_path, config | {"weeks": config["weeks"][:1]})
    shutil.copytree(FILES / commit / "config", tmp_path / "config", dirs_exist_ok=True)
    table = "sweep" if config["variants"] else "summary"
    project.run(f"results/{name}/tables/{table}.csv")
    studies = [config, *(config | variant for variant in config["variants"].values())]
    listed = {each for study in studies for each in [*study["strategies"], *study["baselines"]]}
    assert set(project.table(table, name).strategy) == listed


@pytest.fixture(scope="module", params=["17f0b50", "e4d51d0", "3a829a1"])
def left(tmp_path_factory, request):
    """The folder of a study that a release has finished."""
    git = ["git", "-C", ROOT, "archive", request.param, *WORKFLOW]
    if (archive := subprocess.run(git, capture_output=True, check=False)).returncode:
        pytest.skip("this copy has no git history")
    folder = tmp_path_factory.mktemp("left")
    settings = {key: one for key, one in SMALL.items() if key != "balancing"}
    settings |= {"interval_minutes": 15, "variants": {"dc": {"network": "dc"}}}
    project = Project(folder, settings, own_code=True, minutes=15)
    without_code(folder)
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
    project.run()
    without_code(folder)
    return folder


def without_code(folder):
    for name in WORKFLOW[1:]:
        shutil.rmtree(folder / name)
    (folder / "Snakefile").unlink()


def require_same_table(name, before, after):
    zipped = "gzip" if name.endswith(".gz") else None
    old, new = (pd.read_csv(io.BytesIO(data), compression=zipped) for data in (before, after))
    if "taken_as" in new:  # not every release has rows for unused files
        old, new = (table[~table.taken_as.str.startswith("file ")] for table in (old, new))
    if CORRECTED.search(name):
        assert len(old) == len(new) and set(old.columns) <= set(new.columns), name
        if "total_cost" in old:
            assert new.total_cost.tolist() == pytest.approx(old.total_cost.tolist(), rel=1e-3), name
    else:
        options = {"rtol": 1e-6, "atol": 1e-3, "check_dtype": False, "obj": name}
        pd.testing.assert_frame_equal(old, new[old.columns], **options)


@pytest.mark.xdist_group("released studies")
@pytest.mark.parametrize("lost", [[], [".snakemake"]])
def test_a_study_that_a_release_left_is_brought_up_to_date(tmp_path, left, lost):
    project = Project(tmp_path, minutes=15)
    shutil.copytree(left, tmp_path, ignore=shutil.ignore_patterns(*lost), dirs_exist_ok=True)
    before = project.files()
    project.settings = yaml.safe_load(before["results/default/config.yaml"])
    assert "was cheapest" in project.run()
    after = project.files()
    assert set(before) <= set(after)
    for name in filter(lambda name: name.endswith((".csv", ".gz")), before):
        require_same_table(name, before[name], after[name])
    assert not project.planned()[0]
