"""The manual's examples run, and its links and configs exist."""

import re
import shlex
import textwrap

import numpy as np
import pandas as pd
import pytest
import yaml

import scenario_dispatch as sd
from scenario_dispatch.cli import HELP
from scenario_dispatch.workflow.settings.validation import parse_config
from support.workflow import COMMAND, ROOT, run

PAGES = {
    page.name: page.read_text(encoding="utf-8")
    for page in (ROOT / "README.md", ROOT / "CHANGELOG.md", *ROOT.glob("docs/*.md"))
}


def blocks(page, language):
    return list(map(textwrap.dedent, re.findall(rf"```{language}\n(.*?) *```", PAGES[page], re.S)))


def defined(page, index=0, **names):
    exec(blocks(page, "python")[index], names)
    return names


def test_the_example_dispatches_a_day():
    day = defined("library.md")["run"]
    assert len(day.time) == 288 and day.total_cost == pytest.approx(2_099_347.82, abs=1)


def test_the_example_compares_three_forecasts():
    table = defined("library.md", 1)["table"]
    assert set(table.error_model) == {"persistence", "weather", "mine"}
    assert table.regret.gt(0).all() and table.regret.is_monotonic_increasing


def test_the_example_of_the_full_output_has_energy_and_carbon():
    tables = defined("library.md", 2)["tables"]
    assert list(tables) == ["skill", "runs", "days", "energy", "risk", "intervals"]
    assert (tables["runs"].co2_tonnes > 0).all() and len(tables["intervals"]) == 3 * 288


@pytest.mark.long
def test_the_day_ahead_example_prices_two_forecasts():
    table = defined("day-ahead.md")["table"].set_index("error_model")
    assert table.crps_mw["mine"] < table.crps_mw["weather"]
    assert table.regret["weather"] > table.mip_gap_dollars.sum() > 0


def test_the_docs_list_exactly_the_public_names():
    table = PAGES["library.md"].partition("## Public interface")[2]
    assert sorted(re.findall(r"^\| `(\w+)", table, re.MULTILINE)) == sorted(sd.__all__)
    assert all(getattr(sd, name).__name__ == name for name in sd.__all__)


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_to_a_file_and_a_heading(page):
    folder = ROOT if (ROOT / page).exists() else ROOT / "docs"
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", PAGES[page]):
        text = (folder / (target or page)).read_text(encoding="utf-8", errors="replace")
        headings = re.findall(r"^#+ (.*)", text.lower(), re.MULTILINE)
        anchors = [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]
        assert anchor in ("", *anchors), f"{target}#{anchor}"


@pytest.mark.parametrize("page", PAGES)
def test_settings_and_commands_are_valid(page):
    for block in blocks(page, "yaml"):
        parse_config(yaml.safe_load(block))
    for name in re.findall(r"config/[\w.-]+\.(?:yaml|py|json)", PAGES[page]):
        assert (ROOT / name).is_file()
    for line in re.findall("^scenario-dispatch .*", "".join(blocks(page, "sh")), re.MULTILINE):
        flags = [word for word in shlex.split(line, comments=True) if word.startswith("--")]
        assert all(f"  {flag} " in HELP for flag in flags), line


def test_the_own_strategy_of_the_docs_runs(rts):
    make = defined("own-strategy.md")["make"]
    window, model = sd.make_window(*rts, "2020-07-08", 1), sd.fit_fixed(rts[1], "2020-07")
    ours, theirs = (sd.simulate(window, model, make(5), solver=s) for s in ("auto", "highs"))
    assert ours.total_cost == pytest.approx(theirs.total_cost, rel=1e-9)
    margin_mw = window.load_mw.sum(axis=1) - window.forecast_mw[:, 0] - ours.dispatch_mw
    nodes_mw = model.at(0).quantile(np.geomspace(0.01, 0.5, 5))
    assert np.abs(np.median(margin_mw) - nodes_mw).min() < 1e-6


def test_the_own_forecast_of_the_docs_sheds_less_than_persistence(rts):
    fit, window = defined("own-forecast.md")["fit"], sd.make_window(*rts, "2020-07-08", 1)
    ours, plain = (
        sd.simulate(window, fit, sd.make_strategy(*cell)).unserved_mw.sum()
        for cell in (("tail", 5), ("deterministic",))
    )
    assert ours < plain


def test_the_pandas_example_makes_a_window():
    time = pd.date_range("2013-07-01", "2013-08-01", freq="5min", inclusive="left")
    frame = pd.DataFrame({"wind": 2300 + 900 * np.sin(np.arange(len(time))), "load": 5000.0}, time)
    window = defined("metered.md", 1, sd=sd, frame=frame)["window"]
    assert len(window.time) == 2016 and (window.load_mw == 4000).all()


@pytest.mark.long
def test_the_metered_tutorial_leads_to_a_report_whose_baselines_load_in_pandas(
    tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    defined("metered.md")
    (tmp_path / "mine.yaml").write_text(blocks("metered.md", "yaml")[0])
    check, study = ([*COMMAND, *shlex.split(block)[1:]] for block in blocks("metered.md", "sh"))
    assert "Wind MW (column 2)" in run(check, tmp_path)
    assert "Warning" not in run([*study, "--config", "study=default", "scenarios=[5]"], tmp_path)
    mean_regret = defined("outputs.md")["mean_regret"].droplevel([0, 2])
    assert mean_regret["perfect"] == 0 and mean_regret["deterministic"] == pytest.approx(
        964_593, rel=0.01
    )
