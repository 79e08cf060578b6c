"""A day of RTS-GMLC's commitment against Egret's. `make crosscheck` installs it and runs this."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from egret.data.model_data import ModelData
from egret.models.unit_commitment import create_tight_unit_commitment_model
from pyomo.contrib.appsi.solvers import Highs

import scenario_dispatch as sd
from scenario_dispatch.commitment import schedule
from scenario_dispatch.commitment.deciding import schedule_from_own_series
from scenario_dispatch.readers.formats import open_system
from scenario_dispatch.readers.rts_gmlc.layout import Layout
from support.commitments import task_of

GAP, NETWORK_GAP = 2e-4, 3e-3


def timed(values):
    return {"data_type": "time_series", "values": list(map(float, values))}


def slow_unit(row, hours):
    """From the raw row of gen.csv, not from the library's readers."""
    low, high, ramp, price = (
        row[n] for n in ("PMin MW", "PMax MW", "Ramp Rate MW/Min", "Fuel Price $/MMBTU")
    )
    mw = [low, *(high * row[f"Output_pct_{k}"] for k in (1, 2)), high]
    rates = [row["HR_avg_0"], *(row[f"HR_incr_{k}"] for k in (1, 2, 3))]
    dollars = np.cumsum(np.diff([0, *mw]) * rates) * price / 1000
    up, down = (int(np.ceil(row[f"Min {way} Time Hr"])) for way in ("Up", "Down"))
    curve = {
        "data_type": "cost_curve",
        "cost_curve_type": "piecewise",
        "values": list(zip(mw, dollars, strict=True)),
    }
    # Of two starts with the same time, the colder counts, as in Egret's own reader.
    starts = {
        max(int(row[f"Start Time {kind} Hr"]), down): row[f"Start Heat {kind} MBTU"] * price
        for kind in ("Hot", "Warm", "Cold")
    }
    return {
        "generator_type": "thermal",
        "p_min": low,
        "p_max": high,
        "p_cost": curve,
        "ramp_up_60min": 60 * ramp,
        "ramp_down_60min": 60 * ramp,
        "min_up_time": up,
        "min_down_time": down,
        "startup_cost": list(zip([down, *list(starts)[1:]], starts.values(), strict=True)),
        "startup_capacity": min(max(low, 60 * ramp), high),
        "shutdown_capacity": min(max(low, 60 * ramp), high),
        "initial_status": int(hours),
        "initial_p_output": low * (hours > 0),
    }


def day_ahead_mw(part, date):
    series = open_system(None).day_ahead(part)
    return series.values_mw[series.rows(date, 1)]


def egrets_network(date):
    """Buses, loads, wind and branches, from the raw tables."""
    bus, gen, branch, link = (
        pd.read_csv(Layout(None).file(f"{name}.csv"), index_col=0)
        for name in ("bus", "gen", "branch", "dc_branch")
    )
    area_mw, plant_mw = day_ahead_mw("load", date), day_ahead_mw("wind", date)
    share = bus["MW Load"] / bus.groupby("Area")["MW Load"].transform("sum")
    loads = {
        str(name): {"bus": str(name), "p_load": timed(share[name] * area_mw[:, bus.Area[name] - 1])}
        for name in bus.index
    }
    plants = {
        name: {"bus": str(gen["Bus ID"][name]), "p_max": timed(mw)}
        for name, mw in zip(gen.index[gen.Fuel == "Wind"], plant_mw.T, strict=True)
    }

    def between(row, rating):
        ends = {"from_bus": f"{row['From Bus']:.0f}", "to_bus": f"{row['To Bus']:.0f}"}
        return ends | {"in_service": True, "rating_long_term": float(row[rating])}

    line = {"branch_type": "line", "resistance": 0.0, "charging_susceptance": 0.0}
    line |= {"angle_diff_min": -90, "angle_diff_max": 90}
    branches = {
        name: between(row, "Cont Rating") | line | {"reactance": row.X / 100}
        for name, row in branch.iterrows()
    }
    links = {name: between(row, "MW Load") for name, row in link.iterrows()}
    return loads, plants, {"branch": branches, "dc_branch": links}


def egrets_cost(system, date):
    units, fleet, network = system.units, system.fleet, system.is_network
    load_mw, wind_mw = (day_ahead_mw(part, date).sum(axis=1) for part in ("load", "wind"))
    gen = pd.read_csv(Layout(None).file("gen.csv"), index_col=0)
    loads, plants, branches = (
        egrets_network(date)
        if network
        else (
            {"101": {"bus": "101", "p_load": timed(load_mw)}},
            {"wind": {"bus": "101", "p_max": timed(wind_mw)}},
            {},
        )
    )
    renewable = {"generator_type": "renewable", "p_min": 0.0}
    generators = {name: renewable | plant for name, plant in plants.items()}
    for g, name in enumerate(units.name.tolist()):
        bus = {"bus": str(gen["Bus ID"][name]) if network else "101"}
        if fleet.is_slow[g]:
            generators[name] = slow_unit(gen.loc[name], fleet.initial_hours[g]) | bus
            continue
        widths_mw = units.by_segment(units.max_mw * (units.name == name))
        for k in np.flatnonzero(widths_mw):  # a unit that is not committed is just its segments
            step = {"p_max": widths_mw[k], "p_cost": units.segment_cost_per_mwh[k]}
            generators[f"{name} {k}"] = renewable | step | bus
    elements = {
        "bus": {name: {"vm": 1.0, "va": 0.0} for name in loads},
        "load": {name: load | {"in_service": True} for name, load in loads.items()},
        "generator": {name: unit | {"in_service": True} for name, unit in generators.items()},
        **branches,
    }
    whole = {
        "time_keys": list(map(str, range(len(load_mw)))),
        "time_period_length_minutes": 60,
        "baseMVA": 1.0,
        "reference_bus": "101",
        "reference_bus_angle": 0.0,
        "reserve_requirement": timed(0.03 * load_mw),
        "load_mismatch_cost": 1000.0,
        "reserve_shortfall_cost": 500.0,
    }
    data = ModelData({"elements": elements, "system": whole})
    flow = "btheta_power_flow" if network else "copperplate_power_flow"
    model = create_tight_unit_commitment_model(data, network_constraints=flow)
    solver = Highs()
    solver.highs_options = {"mip_rel_gap": NETWORK_GAP if network else GAP, "threads": 1}
    return solver.solve(model).best_feasible_objective


def system_of(network):
    """The cheaper units are on at their minimum. Some units have only just changed their state."""
    system = sd.read_system(interval_minutes=60, network=network, cost_curves="segments")
    fleet, units = system.fleet, system.units
    on = fleet.most_per_hour < 23 * units.max_mw
    hours = np.resize([1, 100, 9], len(on)) * np.where(on, 1, -1) * fleet.is_slow
    initial_mw = np.where(fleet.is_slow, units.min_mw * on, np.nan)
    return replace(system, fleet=replace(fleet, initial_hours=hours, initial_mw=initial_mw))


def our_schedule(system, date, gap):
    window = sd.make_window(system, sd.read_wind(interval_minutes=60), date, 1)
    ours = schedule_from_own_series(task_of(window, sd.Costs(excess=1000), gap=gap))
    assert ours.gap[0] <= gap
    return ours


@pytest.fixture(autouse=True)
def without_credit(monkeypatch):
    """Egret gives none for a unit that is on at the end."""
    monkeypatch.setattr(schedule, "CREDITED_SHARE", 0)


def test_a_congested_days_cost_agrees_with_egrets():
    system, date = system_of("dc"), "2020-11-14"
    ours = our_schedule(system, date, NETWORK_GAP)
    assert ours.cost[0] == pytest.approx(egrets_cost(system, date), rel=NETWORK_GAP)
    on_plate = our_schedule(system_of("copper-plate"), date, NETWORK_GAP)
    assert ours.cost[0] > 1.02 * on_plate.cost[0] and (ours.on != on_plate.on).any()


@pytest.mark.parametrize("date", ["2020-07-10", "2020-11-12"])
def test_a_days_cost_agrees_with_egrets(date):
    system = system_of("copper-plate")
    ours = our_schedule(system, date, GAP)
    assert ours.starts.any()
    assert ours.cost[0] == pytest.approx(egrets_cost(system, date), rel=GAP)
