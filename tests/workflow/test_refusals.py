"""A study that would mislead does not start, and what it has stored stays as it is."""

import shutil

import pandas as pd
import pytest
import yaml

import scenario_dispatch as sd
from scenario_dispatch.workflow.check import check
from scenario_dispatch.workflow.settings.config_files import readable
from scenario_dispatch.workflow.settings.plan import plan_studies
from support.system_files import edit, write_system
from support.workflow import SMALL, Project

LEADS = {"variants": {"hour": {"lead_intervals": 12}}}


@pytest.mark.parametrize(
    ("raw", "message"),
    [
        (LEADS, "^balancing.fast_units: .* respond in hour, at a lead of 60 minutes, but not in"),
        ({"weeks": ["2020-07-08", "2020-07-14"]}, "^weeks: .* overlap"),
        ({"weeks": ["2020-03-01"], "lead_intervals": 288}, "^weeks: 14.3% of the window"),
        ({"wind": {"path": "wind.csv"}}, "^wind.source: is rts-gmlc, so `wind.path` would not"),
        ({"variants": dict.fromkeys(map(str, range(1001)))}, "^variants: .* at most 1,000"),
    ],
)
def test_it_is_refused_before_any_job(raw, message):
    with pytest.raises(sd.StudyError, match=message):
        plan_studies(raw)


@pytest.mark.parametrize("fast_units", [True, False])
def test_a_sweep_across_15_minutes_runs_on_the_one_grid_that_it_is_given(fast_units):
    studies = plan_studies(LEADS | {"balancing": {"fast_units": fast_units}})
    assert [study.has_balancing for study in studies.values()] == [fast_units] * 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("weeks: " + "[" * 3000 + "]" * 3000, "nested over 50 deep"),
        ("a0: &a0 [1]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}]\n" for i in range(60)), "nested"),
        ("weeks: &w [*w]", "refers to itself"),
        (
            "a0: &a0 [1]\n"
            + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(9)),
            "over 500,000 values",
        ),
        ("# " + "x" * 2**21, "over 2 MiB"),
    ],
    ids=["brackets", "chain", "cycle", "aliases", "size"],
)
def test_a_config_past_a_limit_is_refused(tmp_path, text, message):
    (tmp_path / "x.yaml").write_text(text)
    with pytest.raises(sd.StudyError, match=f"x.yaml.*{message}"):
        readable(tmp_path / "x.yaml")


def test_check_says_each_thing_once_and_gives_the_terms(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    _, series = write_system(tmp_path / "grid")
    wind_mw = sum(series["WIND"].values())
    (tmp_path / "meter").mkdir()
    pd.Series(wind_mw, pd.date_range("2020-07-01", periods=240, freq="h")).to_csv("meter/wind.csv")
    for day in range(30):
        (tmp_path / f"meter/{day}.log").touch()
    wind = {"source": "metered", "path": "meter", "year": 2020}
    settings = SMALL | {"wind": wind, "variants": {"fast": {"balancing": {"fast_units": None}}}}
    (tmp_path / "x.yaml").write_text(yaml.safe_dump(settings))
    check(["--configfile", "x.yaml"])
    said, warned = capsys.readouterr()
    assert warned.count("Warning") == 1 and "(30 warnings like this)" in warned
    assert said.count("fitted in sample") == 1 and "No unit responds" in said
    assert "In variants such as `fast`: Simple-cycle turbines" in said


@pytest.mark.long
def test_deleted_outputs_come_back_and_a_refusal_changes_none(tmp_path):
    settings = {"weeks": ["2020-07-08"], "strategies": ["tail"], "error_models": ["empirical"]}
    project = Project(tmp_path, SMALL | settings | {"baselines": ["deterministic", "point"]})
    project.run()
    costs = project.table("summary").set_index("strategy")
    saved = costs.total_cost["point"] - costs.total_cost["tail"]
    assert costs.value_of_stochastic_solution["tail"] == pytest.approx(saved)
    assert costs.total_cost["point"] != costs.total_cost["deterministic"]

    folder, before = tmp_path / "results/default", project.files()
    (folder / "tables/regret.md").unlink()
    (folder / "runs/2020-07-08/empirical-tail-3/intervals.csv.gz").unlink()
    shutil.rmtree(folder / "runs/2020-07-08/deterministic")
    project.run()
    assert set(project.files()) == set(before) and not project.planned()[0]

    before = project.files()
    edit(tmp_path / "grid/SourceData/gen.csv", "12000,8000,9000", "12,8,9")
    status, output = project.attempt(seed=1, days=2)
    assert status and "coal has a heat rate of" in output
    assert project.files() == before
