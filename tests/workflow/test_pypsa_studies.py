"""Whole studies of PyPSA networks."""

import shlex

import pandas as pd
import pytest
import yaml

from support.pypsa_networks import add_reservoir, add_store, optimum, small
from support.workflow import COMMAND, ROOT, SMALL, Project, run
from test_docs import blocks, defined

pytestmark = pytest.mark.long


def test_the_how_to_leads_to_the_same_price_in_a_study_and_in_a_notebook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    defined("pypsa.md")
    (tmp_path / "mine.yaml").write_text(blocks("pypsa.md", "yaml")[0])
    check, study, day_ahead = (
        run([*COMMAND, *shlex.split(block)[1:]], tmp_path) for block in blocks("pypsa.md", "sh")
    )
    assert "CCGT        3      900 MW  thermal" in check and "fast: OCGT, 1 unit of 900 MW" in check
    assert "3 committable units are free" in check and "Warning" not in study
    assert "mine was cheapest when scheduled at 12:00" in day_ahead
    skill = pd.read_csv("results/mine/tables/skill.csv").set_index("error_model")
    table = defined("pypsa.md", 1)["table"].set_index("error_model")
    assert table.regret.to_dict() == pytest.approx(skill.regret.to_dict())


def test_a_study_pays_the_cost_of_wind_and_runs_again_if_the_folder_changes(tmp_path):
    n = small(days=20)
    n.generators.loc["farm", "marginal_cost"] = 3
    n.export_to_csv_folder(tmp_path / "network")
    settings = SMALL | {"system": {"path": "network"}, "weeks": ["2021-03-20"], "strategies": "mc"}
    project = Project(tmp_path, settings)
    project.run()
    ours = project.table("runs").set_index("strategy").total_cost["perfect"]
    assert ours == pytest.approx(optimum(n, n.snapshots[-24:]))
    assert (
        yaml.safe_load(project.files()["results/default/config.yaml"])["system"]["utc_offset"] == 0
    )

    (tmp_path / "network" / "notes.csv").write_text("a;b")
    assert not project.planned()[0]
    n.generators.loc["gas", "marginal_cost"] = 61
    n.export_to_csv_folder(tmp_path / "network")
    assert project.planned()[0]["dispatch"]


def test_many_batteries_and_hydro_run_at_three_hours_without_a_library_warning(tmp_path):
    n = small(days=31, hours=3)
    add_reservoir(n, 20)
    for i in range(40):
        add_store(n, f"=cell {i}", e_nom=5 + i)
    n.export_to_netcdf(tmp_path / "grid.nc")
    changes = {"system": {"path": "grid.nc"}, "weeks": ["2021-03-20"], "interval_minutes": 180}
    project = Project(tmp_path, SMALL | changes | {"network": "dc", "strategies": "tail"})
    output = project.run()
    assert "PerformanceWarning" not in output and "Importing network" not in output
    energy = project.table("energy").query("strategy == 'perfect'").set_index("fuel").energy_mwh
    assert energy.sum() == pytest.approx(300 * 24) and "batteries" in energy


def test_check_shows_nigerias_islands_and_tail_is_near_dense_there(networks, tmp_path):
    settings = yaml.safe_load((ROOT / "config/pypsa.yaml").read_text())
    settings["system"]["path"] = str(networks / "elec_s_10_ec.nc")
    # In the week from 7 May, a warm start of `tail` fails, and it must start cold.
    settings |= {"weeks": settings["weeks"][:4], "variants": {}, "figures": {"dpi": 50}}
    project = Project(tmp_path, settings, runner=COMMAND)
    project.run()
    regret = project.table("summary", "pypsa").set_index(["strategy", "error_model"]).regret
    assert regret["tail"].to_dict() == pytest.approx(regret["dense"].to_dict(), rel=0.05)
    check = run([*COMMAND, "--check", "--configfile", "study.yaml"], tmp_path)
    assert "the island of bus NG1 0: 1 bus, a mean load of 468 MW, and units of 1,157 MW" in check
