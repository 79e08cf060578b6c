"""A day of RTS-GMLC's commitment against Egret's. `make crosscheck` installs it and runs this."""

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest
from egret.data.model_data import ModelData
from egret.models.unit_commitment import create_tight_unit_commitment_model
from pyomo.contrib.appsi.solvers import Highs

import scenario_dispatch as sd
from scenario_dispatch.commitment import solving
from scenario_dispatch.commitment.model import State, build_commitment
from scenario_dispatch.commitment.outlook import Outlook, ahead_of
from scenario_dispatch.readers.formats import open_system
from scenario_dispatch.readers.rts_gmlc.layout import Layout

GAP, NETWORK_GAP = 2e-4, 3e-3


def timed(values):
    return {"data_type": "time_series", "values": list(map(float, values))}


def slow_unit(row, on, hours):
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
    return {
        "generator_type": "thermal",
        "p_min": low,
        "p_max": high,
        "p_cost": curve,
        "ramp_up_60min": 60 * ramp,
        "ramp_down_60min": 60 * ramp,
        "min_up_time": up,
        "min_down_time": down,
        "startup_cost": [(down, row["Start Heat Cold MBTU"] * price)],
        "initial_status": int(hours if on else -hours),
        "initial_p_output": low * on,
    }


def egrets_network(outlook, date):
    """Buses, loads, wind and branches, from the raw tables."""
    bus, gen, branch, link = (
        pd.read_csv(Layout(None).file(f"{name}.csv"), index_col=0)
        for name in ("bus", "gen", "branch", "dc_branch")
    )
    area_mw, plant_mw = (ahead_of(series, date, 24) for series in (outlook.load, outlook.wind))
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


def egrets_cost(units, fleet, day, state, network=None):
    gen = pd.read_csv(Layout(None).file("gen.csv"), index_col=0)
    loads, plants, branches = network or (
        {"101": {"bus": "101", "p_load": timed(day.load_mw)}},
        {"wind": {"bus": "101", "p_max": timed(day.wind_mw)}},
        {},
    )
    renewable = {"generator_type": "renewable", "p_min": 0.0}
    generators = {name: renewable | plant for name, plant in plants.items()}
    for g, name in enumerate(units.name.tolist()):
        generators[name] = renewable | {"p_max": units.max_mw[g], "p_cost": units.cost_per_mwh[g]}
        if fleet.is_slow[g]:
            generators[name] = slow_unit(gen.loc[name], state.on[g], state.hours[g])
        generators[name]["bus"] = str(gen["Bus ID"][name]) if network else "101"
    elements = {
        "bus": {name: {"vm": 1.0, "va": 0.0} for name in loads},
        "load": {name: load | {"in_service": True} for name, load in loads.items()},
        "generator": {name: unit | {"in_service": True} for name, unit in generators.items()},
        **branches,
    }
    system = {
        "time_keys": list(map(str, range(len(day.load_mw)))),
        "time_period_length_minutes": 60,
        "baseMVA": 1.0,
        "reference_bus": "101",
        "reference_bus_angle": 0.0,
        "reserve_requirement": timed(0.03 * day.load_mw),
        "load_mismatch_cost": 1000.0,
        "reserve_shortfall_cost": 500.0,
    }
    data = ModelData({"elements": elements, "system": system})
    flow = "btheta_power_flow" if network else "copperplate_power_flow"
    model = create_tight_unit_commitment_model(data, network_constraints=flow)
    solver = Highs()
    solver.highs_options = {"mip_rel_gap": NETWORK_GAP if network else GAP, "threads": 1}
    return solver.solve(model).best_feasible_objective


def day_of(system, wind, date):
    source, units = open_system(None), system.units
    fleet = source.fleet(units, False)
    outlook = Outlook.of(system, wind, fleet, source.day_ahead("load"), source.day_ahead("wind"))
    # The cheaper units are on at their minimum, and every third unit has only just changed.
    on = fleet.is_slow & (units.cost_per_mwh < 28)
    state = State(on, np.where(np.arange(len(on)) % 3, 100, 1), units.min_mw * on)
    return outlook, solving.day_inputs(system, outlook, np.datetime64(date)), state


def test_a_congested_days_cost_agrees_with_egrets(rts, monkeypatch):
    system, date = sd.read_system(network="dc"), np.datetime64("2020-11-14")
    monkeypatch.setattr(solving, "HORIZON_HOURS", 24)
    outlook, day, state = day_of(system, rts[1], date)
    monkeypatch.setitem(solving.OPTIONS, "mip_rel_gap", NETWORK_GAP)
    plate, model = (
        build_commitment(system.units, outlook.fleet, sd.Costs(excess=1000), day, state)
        for _ in range(2)
    )
    solving.solve(plate, "plate")
    gap = solving.solve(model, "network", solving.add_network(model, system, outlook, date))
    theirs = egrets_cost(system.units, outlook.fleet, day, state, egrets_network(outlook, date))
    assert gap <= NETWORK_GAP
    assert pyo.value(model.objective) == pytest.approx(theirs, rel=NETWORK_GAP)
    assert theirs > 1.02 * pyo.value(plate.objective)


@pytest.mark.parametrize("date", ["2020-07-10", "2020-11-12"])
def test_a_days_cost_agrees_with_egrets(rts, monkeypatch, date):
    outlook, day, state = day_of(*rts, date)
    units, fleet = rts[0].units, outlook.fleet
    monkeypatch.setitem(solving.OPTIONS, "mip_rel_gap", GAP)
    model = build_commitment(units, fleet, sd.Costs(excess=1000), day, state)
    gap = solving.solve(model, date)
    assert gap <= GAP
    assert pyo.value(model.objective) == pytest.approx(
        egrets_cost(units, fleet, day, state), rel=gap + GAP
    )
