"""Warnings about a study's result."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd
from scenario_dispatch.analysis.doubts import PerfectCheck
from scenario_dispatch.commitment.limits import scheduled
from support.commitments import exact_schedule, with_fleet
from support.site_files import gusts
from support.small_grids import case_of, folder_of, perfect, unit, window_of
from support.systems import START, system_of, wind_of
from support.workflow import SMALL, Project

UNRULY = """\
import numpy as np
import scenario_dispatch as sd

def make(scenarios):
    return lambda interval, rng: sd.Scenarios(interval.errors.sample(40, rng), np.full(40, 1 / 40))
"""


def doubts(window):
    run, check = perfect(window), PerfectCheck(sd.Costs())
    by_bus = {"bus": window.system.buses.name, "unserved_mwh": run.unserved_by_bus_mw.sum(axis=0)}
    check.add(window, run.to_frame(), pd.DataFrame(by_bus))
    return " ".join(check.doubts())


def test_a_sound_system_raises_no_doubt(tmp_path, rts):
    assert not doubts(window_of(folder_of(tmp_path, unit("gas")), network="dc"))
    assert not doubts(sd.make_window(*rts, "2020-07-08"))


def test_costs_above_the_loss_of_load_cost_are_named(tmp_path):
    window = window_of(case_of(tmp_path, (120, 80), ("2 0 0 2 2400 0", "2 0 0 2 3900 0")))
    share = 100 * (1 - window.wind_mw.sum() / window.load_mw.sum())
    assert f"sheds {share:.3g}% of the load" in doubts(window)
    assert "`costs.loss_of_load`" in doubts(window)


@pytest.mark.parametrize(
    ("options", "rating", "said"),
    [({"mw": 85}, 500, "too little capacity"), ({}, 50, r"at bus 2\).*behind a full line")],
)
def test_the_likely_cause_of_shedding_is_named(tmp_path, options, rating, said):
    window = window_of(folder_of(tmp_path, unit("gas", **options), rating=rating), network="dc")
    assert re.search(said, doubts(window))


def test_a_commitment_that_is_short_is_named(tmp_path):
    folder = folder_of(tmp_path, unit("only"), initial_status=["only", "-1"])
    assert "the commitment has too few units" in doubts(window_of(folder, committed=True)[0])


def test_the_ramp_of_a_stopping_unit_is_not_blamed_on_its_minimum():
    load_mw = np.repeat([250.0, 30.0, 250.0], [8, 6, 10])
    system = system_of([(0, 240, 400, 40, 20), (0, 0, 400, 400, 90)], [(0, 10)], load_mw)
    window = sd.make_window(with_fleet(system, [1, 0]), wind_of(gusts(24, 0, 10), [10]), START, 1)
    assert "ramp between zero and their minimum" in doubts(
        scheduled(window, exact_schedule(window))
    )


def test_spill_and_excess_are_named(tmp_path):
    window = window_of(folder_of(tmp_path, unit("gas")))
    text = doubts(replace(window, min_mw=window.min_mw + 110))
    assert "spills 100% of the wind" in text and "overproduces by 10% of the load" in text
    assert text.count("minimum outputs leave no room") == 2


@pytest.mark.long
def test_the_terminal_and_the_report_begin_with_the_warnings(tmp_path):
    own = {"strategies": ["mine"], "own_strategies": {"mine": {"file": "mine.py"}}}
    project = Project(tmp_path, SMALL | own | {"costs": {"loss_of_load": 5}})
    (tmp_path / "mine.py").write_text(UNRULY)
    terminal = " ".join(project.run().split())
    head = (tmp_path / "results/default/report.html").read_text().partition('class="answer"')[0]
    for said in ("costs.loss_of_load", "on average 40 at N = 3", "random: true"):
        assert said in terminal and said in head
    row = project.table("regret").iloc[0]
    assert (row.scenarios, row.scenarios_returned) == (3, 40) and pd.isna(row.seed_low)
    assert "3 (returned 40)" in (tmp_path / "results/default/tables/regret.md").read_text()
