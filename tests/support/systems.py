"""Systems and windows built in memory."""

from dataclasses import replace

import numpy as np

import scenario_dispatch as sd
from scenario_dispatch.data.flexibility import Roster
from scenario_dispatch.data.fuels import Fuels
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Series
from scenario_dispatch.data.system import (
    Branches,
    Buses,
    Costs,
    Inventory,
    Plants,
    System,
    Units,
    UnitSeries,
)
from scenario_dispatch.data.window import make_window

START = np.datetime64("2020-07-01")
UNBALANCED = {"fast_units": False}


def series(values_mw, minutes=60, first_day=START):
    values_mw = np.array(values_mw, float).reshape(len(values_mw), -1)
    clean = np.full(len(values_mw) * minutes // 1440, "")
    return Series(first_day, minutes, values_mw, clean, clean)


def wind_of(values_mw, capacity_mw, minutes=60):
    output = series(values_mw, minutes)
    names = np.array([f"w{i}" for i in range(len(capacity_mw))])
    return Profiles.of(output, "made-up wind", names, np.array(capacity_mw, float))


def branches(rows, prefix="line"):
    """From rows of (from, to, rating, reactance)."""
    if not len(rows):
        return Branches.none()
    start, end, rating, reactance = np.array(rows, float).T
    names = np.array([f"{prefix}{i}" for i in range(len(rows))])
    return Branches.plain(names, start.astype(int), end.astype(int), rating, reactance)


def system_of(units, plants, load_mw, share=(1.0,), lines=(), links=(), minutes=60):
    """Units are rows of (bus, min, max, ramp an interval, cost), and plants of (bus, capacity)."""
    bus, low, high, ramp, cost = np.array(units, float).T
    plant_bus, capacity = np.array(plants, float).T
    load, nowhere = series(load_mw, minutes), np.full(len(share), np.nan)

    def names(prefix, count):
        return np.array([f"{prefix}{i}" for i in range(count)])

    return System(
        Units(names("g", len(bus)), bus.astype(int), low, high, ramp / minutes, cost),
        Plants(names("w", len(capacity)), plant_bus.astype(int), capacity),
        Buses(
            names("b", len(share)),
            nowhere,
            nowhere,
            np.array([share], float),
            np.array(share, float),
            np.zeros(len(share)),
        ),
        branches(lines),
        branches(links, "link"),
        load,
        UnitSeries.none(load),
        Inventory(np.zeros(0, str), np.zeros(0, str), np.zeros(0)),
        Roster("the units", names("b", len(share)), names("g", len(bus)), np.zeros(0, str)),
        Fuels.without_rates(names("fuel", len(bus)), "it is made up"),
    )


def random_case(seed, buses=1, days_before=0):
    """A day with tight ramps, minimum outputs, and hours of no wind and of full wind."""
    rng = np.random.default_rng(seed)
    count, plants = rng.integers(3, 9), 1 if buses == 1 else 3
    high = rng.uniform(40, 200, count)
    units = np.column_stack(
        [
            rng.integers(buses, size=count),
            high * rng.uniform(0, 0.4, count),
            high,
            high * rng.uniform(0.03, 0.3, count),
            rng.uniform(1, 90, count),
        ]
    )
    capacity = rng.uniform(0.2, 0.6, plants) * high.sum() / plants
    hours = 24 * (1 + days_before)
    level = np.clip(rng.uniform(-0.3, 1.3, (hours, plants)), 0, 1)
    level[3], level[7] = 0, 1
    ring = [(b, (b + 1) % buses) for b in range(buses)] + [(0, 2)] if buses > 1 else []
    system = system_of(
        units,
        np.column_stack([rng.integers(buses, size=plants), capacity]),
        high.sum() * rng.uniform(0.1, 1.1, hours),
        rng.dirichlet(np.ones(buses)),
        [(a, b, rng.uniform(15, 90), rng.uniform(0.02, 0.2)) for a, b in ring],
        [(1, buses - 1, 20, np.nan)] if buses > 1 else [],
    )
    costs = Costs(rng.uniform(150, 2000), rng.uniform(0, 120), *rng.uniform(0.5, 40, 2))
    wind = wind_of(level * capacity, capacity)
    window = make_window(system, wind, START + days_before, 1, minimum_output=bool(seed % 2))
    # The first hour, too, is dispatched on its scenarios, though the data start there.
    return replace(window, uses_actual_values=np.zeros(24, bool)), costs


def simulate(*arguments, balancing=UNBALANCED, **options):
    """As the paper dispatches, also at intervals so long that fast units would respond."""
    return sd.simulate(*arguments, balancing=balancing, **options)
