"""Keeping faith with the releases, whose configs and examples are in release/.

test_upgrade.py also runs their configs, and brings the studies that they left up to date.
"""

import runpy

import pytest
import yaml

import scenario_dispatch as sd
from scenario_dispatch.workflow.settings.validation import merged, parse_config
from support.plans import prints
from support.workflow import ROOT

FILES = ROOT / "tests/release"
CONFIGS = [(path.parts[-3], path.stem) for path in sorted(FILES.glob("*/config/*.yaml"))]


def released(commit, name):
    config = {}
    for one in ("config", *["year"] * (name == "year-conditional"), name):
        config = merged(config, yaml.safe_load((FILES / f"{commit}/config/{one}.yaml").read_text()))
    return config


@pytest.mark.parametrize("commit", ["17f0b50", "e4d51d0", "3a829a1"])
def test_the_library_example_gives_the_same_cost(commit):
    cost = runpy.run_path(FILES / commit / "example.py")["run"].total_cost
    assert cost == pytest.approx(2_099_347.82, abs=1)


@pytest.mark.parametrize(
    ("day", "days", "cost"), [("2020-07-08", 1, 2_030_310.39), ("2020-02-29", 8, 5_756_004.29)]
)
def test_a_released_forecast_and_strategy_give_the_same_cost(rts, day, days, cost):
    """In March the days before the window are hidden, and the forecast needs their last hours."""
    fit = runpy.run_path(FILES / "3a829a1/own_forecast.py")["fit"]
    make = runpy.run_path(FILES / "3a829a1/own_strategy.py")["make"]
    window = sd.make_window(*rts, day, days)
    model = sd.make_error_model(window, fit)
    run = sd.simulate(window, model, make(5))
    assert run.total_cost == pytest.approx(cost, abs=1)


@pytest.mark.parametrize(("commit", "name"), CONFIGS)
def test_each_config_is_read_with_each_setting_kept(commit, name):
    config = released(commit, name)
    read = parse_config(config).model_dump(by_alias=True)
    if "error_models" in config:  # the order in which they are given has no meaning
        assert set(config.pop("error_models")) == set(read["error_models"])
    assert merged(read, config) == read


@pytest.mark.parametrize("name", ["year-conditional", "wind-toolkit"])
def test_the_long_configs_are_planned(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "report" in prints(released("17f0b50", name)).values()
