"""Fleets and schedules for systems that are built in memory."""

from dataclasses import replace

import numpy as np
import pytest

import scenario_dispatch as sd
from scenario_dispatch.commitment.paths import real_path
from scenario_dispatch.commitment.rolling import CommitTask, commit
from scenario_dispatch.commitment.settings import DayAheadSettings
from scenario_dispatch.data.flexibility import Batteries
from scenario_dispatch.data.system import Fleet
from support.site_files import gusts
from support.systems import system_of, wind_of


def seeds(quick, count):
    """All but the quick ones are left to the long tests."""
    return [pytest.param(i, marks=[] if i in quick else pytest.mark.long) for i in range(count)]


def with_fleet(system, slow, up=1, down=1, start=0.0, no_load=0.0, **more):
    """Give the system a fleet. `more` are further fields of it."""
    units, ones = system.units, np.ones(len(slow), int)
    is_slow = np.array(slow, bool)
    fleet = Fleet(
        fuel=units.name,
        is_thermal=ones > 0,
        is_slow=is_slow,
        must_run=ones < 0,
        up_hours=up * ones,
        down_hours=down * ones,
        start_cost=np.outer(start * is_slow, np.ones(3)),
        start_mmbtu=np.zeros((len(slow), 3)),
        start_after_hours=np.zeros((len(slow), 3), int),
        stop_cost=0.0 * ones,
        edge_mw=np.inf * ones,
        least_per_hour=units.min_mw * units.cost_per_mwh + no_load,
        most_per_hour=units.max_mw * units.cost_per_mwh + no_load,
        initial_hours=0 * ones,
        initial_mw=np.nan * ones,
    )
    return replace(system, fleet=replace(fleet, **{k: np.array(v) for k, v in more.items()}))


def task_of(window, costs=None, batteries=None, **settings):
    batteries = batteries or Batteries.none()
    day_ahead = DayAheadSettings(**settings)
    return CommitTask(window, window.system.fleet, batteries, costs or sd.Costs(), day_ahead)


def exact_schedule(window, costs=None, batteries=None, **settings):
    return commit(task_of(window, costs, batteries, **settings), real_path(window), "exact")


def windy_grid(days, minutes=60, network=False):
    """Three slow units and a turbine, with enough wind to change which of them run."""
    per_day = 1440 // minutes
    count = days * per_day
    rng = np.random.default_rng(3)
    load_mw = 330 - 90 * np.cos(np.arange(count) * 2 * np.pi / per_day) + rng.normal(0, 4, count)
    slow = [(0, 80, 200, 10), (0, 60, 120, 14), (int(network), 40, 90, 18)]
    units = [(bus, low, high, high * minutes / 60, cost) for bus, low, high, cost in slow]
    units.append((int(network), 0, 400, 400, 70))
    lines = {"share": (0.3, 0.7), "lines": [(0, 1, 170, 0.1)]} if network else {}
    plants = [(0, 150), (1, 100)] if network else [(0, 250)]
    system = system_of(units, plants, load_mw, minutes=minutes, **lines)
    system = with_fleet(system, [1, 1, 1, 0], up=3, down=3, start=600.0, no_load=[400, 300, 250, 0])
    hours = np.arange(count) * minutes / 60
    wind_mw = [
        0.8 * mw * np.sin(hours / (5 + i) + np.sin(hours / 13)) ** 2 + gusts(count, i, 0.2 * mw)
        for i, (_, mw) in enumerate(plants)
    ]
    return system, wind_of(np.transpose(wind_mw), [mw for _, mw in plants], minutes)
