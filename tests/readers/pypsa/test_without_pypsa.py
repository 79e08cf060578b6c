"""These run whether or not PyPSA is installed."""

import sys

import pytest

import scenario_dispatch as sd
from support.workflow import run


def test_the_error_gives_the_command_that_installs_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pypsa", None)
    (tmp_path / "grid.nc").touch()
    with pytest.raises(
        sd.StudyError, match=r'grid\.nc: .*pip install "scenario-dispatch\[pypsa\]"'
    ):
        sd.read_system(tmp_path / "grid.nc")


def test_the_default_study_loads_neither_pypsa_nor_its_reader(tmp_path):
    program = (
        "import sys; from scenario_dispatch.workflow.check import check; check([]); "
        "print([name for name in sys.modules if 'pypsa' in name])"
    )
    assert run([sys.executable, "-c", program], tmp_path).endswith("\n[]\n")
