"""Whole studies with balancing."""

import html

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd
from scenario_dispatch.workflow.settings.plan import plan_studies
from scenario_dispatch.workflow.settings.validation import parse_config
from support.balancing import BOTH
from support.plans import prints, to_run
from support.system_files import edit, with_commitment_columns, with_storage, write_system
from support.workflow import COMMAND, SMALL, Project

ADDED = {"power_mw": 20, "energy_mwh": 60, "bus": 2}


@pytest.mark.parametrize(
    ("balancing", "message"),
    [
        ({"fast_units": ["113_CT_9"]}, "no thermal or hydro unit '113_CT_9'"),
        ({"batteries": {"x": ADDED}}, "x.bus: the system has no bus 2"),
        ({"batteries": {"x": ADDED | {"energy_mwh": -1}}}, "x.energy_mwh: must be above"),
        ({"batteries": {"x": ADDED | {"efficiency": 85}}}, "such as 0.85 for 85%"),
        ({"batteries": {"x": ADDED | {"mwh": 3}}}, "x.mwh: unknown key. A battery has"),
        ({"batteries": {"313_STORAGE_1": ADDED}} | BOTH, "has one of that name"),
    ],
)
def test_bad_balancing_is_refused_before_any_job(balancing, message):
    with pytest.raises(sd.StudyError, match=f"^variants.v.balancing.*{message}"):
        plan_studies({"variants": {"v": {"balancing": balancing}}})


@pytest.mark.parametrize(
    ("given", "taken"),
    [
        ("true", True),
        ("False", False),
        (None, None),
        ("null", None),
        ([], False),
        ([7, "a"], ["7", "a"]),
    ],
)
def test_fast_units_may_come_from_the_command_line_as_text(given, taken):
    assert parse_config({"balancing": {"fast_units": given}}).balancing.fast_units == taken


def test_balancing_runs_again_only_what_it_touches(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with_storage(write_system("grid")[0])
    settings = SMALL | {"strategies": ["bq"], "baselines": ["margin"]}
    balanced = settings | {"balancing": BOTH}
    plain_prints, balanced_prints = prints(settings), prints(balanced)
    again = to_run(plain_prints, balanced)
    assert {"read_balancing", "2020-07-02/perfect", "plot_balancing"} <= again
    assert not {"read_system", "read_wind", "fit_fixed", "optimise_nodes"} & again

    with_quantile = to_run(balanced_prints, balanced | {"margin": {"quantile": 0.6}})
    assert {name for name in with_quantile if "/" in name} == {"2020-07-02/fixed-margin"}

    edit("grid/SourceData/storage.csv", "0.04", "0.05")
    assert not to_run(plain_prints, settings)
    assert "2020-07-02/fixed-bq-3" in to_run(balanced_prints, balanced)


@pytest.mark.long
def test_a_study_reports_its_balancing_and_says_where_it_has_none(tmp_path):
    variants = {
        "none": {"balancing": dict.fromkeys(BOTH, False)},
        "more": {"balancing": {"batteries": {"more": ADDED}}, "error_models": ["fixed"]},
        "all": {
            "network": "dc",
            "commitment": "day-ahead",
            "day_ahead": {"forecast": "empirical"},
            "costs": {"reserve": 2},
        },
    }
    settings = {
        "balancing": BOTH,
        "weeks": ["2020-07-09"],
        "lead_intervals": 2,
        "uncertain": ["wind", "load"],
        "error_models": ["fixed", "empirical"],
        "conditional": {"history_days": 8},
        "strategies": ["is", "tail", "recent"],
        "own_strategies": {"recent": {"file": "config/recent.py"}},
        "trace": ["2020-07-09 13:00"],
        "variants": variants,
    }
    project = Project(tmp_path, SMALL | settings, COMMAND)
    with_commitment_columns(tmp_path / "grid")
    name = "=<b>$a,1"  # a user's text
    with_storage(tmp_path / "grid", f'GEN UID,Max Volume GWh\n"{name}",0.04\n')
    edit(tmp_path / "grid/SourceData/gen.csv", "battery,", f'"{name}",')

    assert project.run("--check").count("No unit responds") == 1
    project.run()

    page = (tmp_path / "results/default/report.html").read_text("utf-8")
    assert html.escape(name) in page and name not in page and "More figures" not in page
    assert page.count("No unit responds") == 1 and "such as <code>none</code>: No unit" in page
    for heading in ("What the regret consists of", "Balancing", "What added batteries save"):
        assert f"<h2>{heading}</h2>" in page

    for study in ("default", "default/variants/all"):
        split, summary = project.table("regret_split", study), project.table("summary", study)
        np.testing.assert_allclose(split.iloc[:, 4:].sum(axis=1), summary.regret, atol=0.05)
        assert (summary.fast_mwh > 0).all() and (summary.discharge_mwh > 0).any()

    system = sd.read_system(tmp_path / "grid", interval_minutes=60)
    wind = sd.read_wind(tmp_path / "grid", interval_minutes=60)
    window = sd.make_window(
        system, wind, "2020-07-09", 1, lead_intervals=2, uncertain=("wind", "load")
    )
    model, tail = sd.make_error_model(window, "fixed"), sd.make_strategy("tail", 3)
    ours = sd.simulate(window, model, tail, balancing=BOTH).to_frame()
    stored = pd.read_csv(tmp_path / "results/default/runs/2020-07-09/fixed-tail-3/intervals.csv.gz")
    for column in ("second_stage_cost", "fast_mw", f"battery_{name}_charge_mwh"):
        np.testing.assert_allclose(stored[column], ours[column], atol=1e-5)
