"""A study that the first release stored, in format 1, opens whole."""

import shutil

import pandas as pd
import pytest
import yaml

from scenario_dispatch.workflow.settings.validation import merged, parse_config
from support.workflow import ROOT, Project

STORED = ROOT / "tests/stored/format-1"
SETTINGS = yaml.safe_load((STORED / "config.yaml").read_text())


def test_its_config_is_read_with_each_setting_kept():
    read = parse_config(SETTINGS).plain()
    assert merged(read, SETTINGS) == read


@pytest.mark.long
def test_running_its_config_keeps_every_file_column_and_number(tmp_path):
    folder = tmp_path / "results" / SETTINGS["study"]
    shutil.copytree(STORED, folder)
    project = Project(tmp_path, SETTINGS)
    assert "was cheapest" in project.run()
    assert not project.planned()[0]

    stored = [path.relative_to(STORED) for path in STORED.rglob("*") if path.is_file()]
    assert [path for path in stored if not (folder / path).is_file()] == []
    tables = [path for path in stored if ".csv" in path.suffixes]
    assert len(tables) > 20
    for path in tables:
        old, new = pd.read_csv(STORED / path), pd.read_csv(folder / path)
        pd.testing.assert_frame_equal(
            old, new[old.columns], rtol=1e-6, atol=1e-3, check_dtype=False, obj=str(path)
        )
