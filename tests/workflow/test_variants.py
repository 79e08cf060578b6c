"""Each setting in turn: a variant shares its base's files, yet gives a separate study's results."""

import json
from pathlib import Path

import pandas as pd
import pytest

from scenario_dispatch.workflow.settings.config import Config
from scenario_dispatch.workflow.settings.validation import dotted_keys, merged
from support import meter_files, site_files
from support.plans import graph_of, job_of, run_in_process
from support.system_files import with_commitment_columns, with_storage, write_system
from support.workflow import ROOT, SMALL

BASE = SMALL | {
    "weeks": ["2020-07-21"],
    "strategies": ["mc"],
    "baselines": [],
    "replications": 1,
    "conditional": {"history_days": 20},
}
SITES = {"source": "wind-toolkit", "path": "sites", "year": 2012, "utc_offset": -8}
AREAS = {"A": 0.9, "B": 1.0}
METER = {"path": "meter.csv", "column": "wind", "where": {"Area": "B"}, "timestamps": "start"}
FILE = {"time": "Published", "timestamps": "end", "unit": "MWh", "where": {"Area": "A"}}
# A base, and for each setting a value that changes the results of that base.
GROUPS = {
    "data": (
        {},
        {
            "system.path": "other",
            "system.minimum_output": True,
            "system.renewable_series": True,
            "system.cost_curves": "segments",
            "wind.scale": 2,
            "wind.plants": {"more": {"bus": 3, "capacity_mw": 20}},
            "weeks": ["2020-07-20"],
            "days": 2,
            "interval_minutes": 120,
            "network": "dc",
            "strategies": ["tail"],
            "scenarios": [2],
            "baselines": ["reserve"],
            "replications": 2,
            "seed": 1,
            "error_models": ["conditional"],
            "lead_intervals": 2,
            "uncertain": ["load"],
            "solar.plants": {"more": {"bus": 3, "capacity_mw": 20}},
        },
    ),
    "costs": (
        {"baselines": ["deterministic"], "day_ahead": {"forecast": "perfect"}},
        {
            "costs.loss_of_load": 50,
            "costs.wind": 3,
            "costs.spill": 2,
            "costs.reserve": 1,
            "commitment": "day-ahead",
        },
    ),
    "day-ahead": (
        {
            "commitment": "day-ahead",
            "day_ahead": {"forecast": "fixed"},
            "balancing": {
                "fast_units": True,
                "batteries": {"b": {"power_mw": 40, "energy_mwh": 80}},
            },
        },
        {
            "day_ahead.forecast": "perfect",
            "day_ahead.decided_at_hour": 2,
            "day_ahead.spinning_margin": 0.3,
        },
    ),
    "decision": ({"balancing": {"fast_units": True}}, {"decision": "commitment"}),
    "own": (
        {"strategies": ["mine"], "own_strategies": {"mine": {"file": "config/recent.py"}}},
        {"own_strategies": {"mine": {"options": {"hours": 1}}}},
    ),
    "forecast": (
        {"error_models": ["mine"], "own_error_models": {"mine": {"file": "config/boosted.py"}}},
        {"own_error_models": {"mine": {"options": {"trees": 1}}}},
    ),
    "balancing": (
        {"baselines": ["margin"]},
        {
            "balancing.fast_units": True,
            "balancing.system_batteries": True,
            "balancing.batteries": {"more": {"power_mw": 20, "energy_mwh": 40}},
            "margin.quantile": 0.7,
        },
    ),
    "excess": ({"costs": {"spill": 50}}, {"costs.excess": 5}),
    "bq": (
        {
            "strategies": ["bq"],
            "scenarios": [4],
            "costs": {"loss_of_load": 60},
            "bq": {"length_scale": 0.3},
        },
        {"bq.length_scale": 9, "bq.normalise": False},
    ),
    "is": (
        {"strategies": ["is"], "baselines": ["dense"], "error_models": ["conditional"]},
        {"is.defensive_share": 0.5, "dense.scenarios": 8, "conditional.history_days": 19},
    ),
    "sites": (
        {"wind": SITES},
        {
            "wind.source": "rts-gmlc",
            "wind.path": "more",
            "wind.year": 2013,
            "wind.site_table": "table.csv",
            "wind.site_capacity_mw": 40,
            "wind.power_curve": "iec1",
            "wind.wake_factor": 0.8,
            "wind.utc_offset": 0,
        },
    ),
    "metered": (
        {
            "wind": METER | {"source": "metered", "capacity_mw": 4000, "year": 2020},
            "load": METER | {"column": "load"},
        },
        {
            "wind.column": "load",
            "wind.time_zone": "America/Denver",
            "wind.capacity_mw": 5000,
            "load.path": None,
            "load.column": "lower",
            "load.time_zone": "America/Denver",
            "load.scale": 0.9,
            **{f"{key}.{name}": value for key in ("wind", "load") for name, value in FILE.items()},
        },
    ),
    "solar": (
        {"solar": METER | {"capacity_mw": 4000}, "wind": {"year": 2020}},
        {
            "solar.path": None,
            "solar.column": "load",
            "solar.time_zone": "America/Denver",
            "solar.capacity_mw": 5000,
            "solar.scale": 2,
            **{f"solar.{name}": value for name, value in FILE.items()},
        },
    ),
    "zoned sites": ({"wind": SITES | {"utc_offset": 0}}, {"system.utc_offset": -5}),
}
# These name the study, say where files come from, only warn or draw, or choose among exact solvers.
WITHOUT_RESULTS = {"study", "variants", "trace", "figures.dpi", "figures.week", "wind.far_km"}
WITHOUT_RESULTS |= {"wind.download", "wind.site_table_url", "wind.site_url", "solver"}
WITHOUT_RESULTS |= {"sweep", "unit_output"}
WITHOUT_RESULTS |= {"day_ahead.gap"}  # so small a MIP is solved exactly at any gap


def nested(key, value):
    first, _, rest = key.partition(".")
    return {first: nested(rest, value) if rest else value}


def write_data(folder):
    with_commitment_columns(folder / "grid")
    with_storage(folder / "grid")
    meter = meter_files.frame("2020-07-15", 9, 30)
    meter["lower"] = meter.load - 20
    published = meter.index.shift(1)
    areas = [
        (share * meter).assign(Area=name, Published=published) for name, share in AREAS.items()
    ]
    pd.concat(areas).to_csv(folder / "meter.csv")
    write_system(folder / "other", days=22, plants=(30, 50))
    for name, years in (("sites", (2012, 2013)), ("more", (2012,))):
        (folder / name).mkdir()
        for year in years:
            time = site_files.year_of(year)[4300:5200]
            for site in range(7):
                speed = 4 + site_files.gusts(len(time), site + year + len(name), 8)
                place, column = (41 + site / 50, -70), "wind speed at 100m (m/s)"
                text = site_files.site_csv(site, time, speed, place, None, column)
                (folder / name / f"{site}-{year}.csv").write_text(text)
    rows = [(site, 41 + site / 50, -70, 30, 3) for site in range(7)]
    (folder / "table.csv").write_text(site_files.site_table(rows))


def test_every_setting_is_tried():
    keys = set(dotted_keys(Config().plain()))
    leaves = {key for key in keys if not any(other.startswith(f"{key}.") for other in keys)}
    assert leaves == WITHOUT_RESULTS | {key for _, changes in GROUPS.values() for key in changes}


def results_of(graph, study):
    """Run the study's dispatch jobs. Returns each one's days, by its week and cell."""
    found = {}
    for totals in graph.inputs(job_of(graph, "summarise", study))["totals"]:
        run_in_process(graph, totals.job)
        found[totals.job.wildcard_values] = json.loads(Path(totals.path).read_text())["days"]
    return found


@pytest.mark.long
@pytest.mark.parametrize("group", GROUPS)
def test_a_variant_equals_a_separate_study_and_differs_from_its_base(tmp_path, monkeypatch, group):
    base, changes = merged(BASE, GROUPS[group][0]), GROUPS[group][1]
    monkeypatch.chdir(tmp_path)
    write_system(tmp_path / "grid", days=22)
    write_data(tmp_path)
    (tmp_path / "config").symlink_to(ROOT / "config")

    overrides = {key: nested(key, value) for key, value in changes.items()}
    if "wind.source" in overrides:
        overrides["wind.source"]["wind"]["path"] = None  # the system's own wind reads no file
    graph, first = graph_of(base | {"variants": overrides})
    base_results = results_of(graph, first)
    for key, variant in first.variants.items():
        _, separate = graph_of(merged(base, overrides[key]) | {"study": key})
        assert base_results != results_of(graph, variant) == results_of(graph, separate), key


@pytest.mark.parametrize(
    "own",
    [
        {"strategies": ["mine"], "own_strategies": {"mine": {"file": "config/recent.py"}}},
        {"error_models": ["mine"], "own_error_models": {"mine": {"file": "config/boosted.py"}}},
        {
            "error_models": ["mine"],
            "own_error_models": {"mine": {"path": "meter.csv", "point": 2, "capacity_mw": 2000}},
        },
    ],
    ids=["strategy", "forecast", "file"],
)
def test_a_variant_may_declare_what_its_base_does_not_know(tmp_path, monkeypatch, own):
    monkeypatch.chdir(tmp_path)
    write_system(tmp_path / "grid", days=22)
    meter_files.frame("2020-07-01", 22, 60).to_csv("meter.csv")
    (tmp_path / "config").symlink_to(ROOT / "config")
    graph, base = graph_of(BASE | {"variants": {"own": own}})
    _, separate = graph_of(BASE | own)
    ours, theirs = (job_of(graph, "summarise", one) for one in (base.variants["own"], separate))
    assert graph.fingerprint(ours) == graph.fingerprint(theirs)
