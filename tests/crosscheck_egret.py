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
from scenario_dispatch.commitment.outlook import Outlook
from scenario_dispatch.readers.formats import open_system
from scenario_dispatch.readers.rts_gmlc.layout import Layout

GAP = 2e-4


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


def egrets_cost(units, fleet, day, state):
    gen = pd.read_csv(Layout(None).file("gen.csv"), index_col=0)
    generators = {
        "wind": {"generator_type": "renewable", "p_min": 0.0, "p_max": timed(day.wind_mw)}
    }
    for g, name in enumerate(units.name.tolist()):
        free = {"p_min": 0.0, "p_max": units.max_mw[g], "p_cost": units.cost_per_mwh[g]}
        generators[name] = {"generator_type": "renewable", **free}
        if fleet.is_slow[g]:
            generators[name] = slow_unit(gen.loc[name], state.on[g], state.hours[g])
    here = {"bus": "one", "in_service": True}
    elements = {
        "bus": {"one": {}},
        "load": {"all": here | {"p_load": timed(day.load_mw)}},
        "generator": {name: here | unit for name, unit in generators.items()},
    }
    system = {
        "time_keys": list(map(str, range(len(day.load_mw)))),
        "time_period_length_minutes": 60,
        "baseMVA": 1.0,
        "reference_bus": "one",
        "reference_bus_angle": 0.0,
        "reserve_requirement": timed(0.03 * day.load_mw),
        "load_mismatch_cost": 1000.0,
        "reserve_shortfall_cost": 500.0,
    }
    data = ModelData({"elements": elements, "system": system})
    model = create_tight_unit_commitment_model(data, network_constraints="copperplate_power_flow")
    solver = Highs()
    solver.highs_options = {"mip_rel_gap": GAP, "threads": 1}
    return solver.solve(model).best_feasible_objective


@pytest.mark.parametrize("date", ["2020-07-10", "2020-11-12"])
def test_a_days_cost_agrees_with_egrets(rts, monkeypatch, date):
    (system, wind), source = rts, open_system(None)
    units, fleet = system.units, source.fleet(system.units, False)
    outlook = Outlook.of(system, wind, fleet, source.day_ahead("load"), source.day_ahead("wind"))
    day = solving.day_seen(system, outlook, np.datetime64(date))
    # The cheaper units are on at their minimum, and every third unit has only just changed.
    on = fleet.is_slow & (units.cost_per_mwh < 28)
    state = State(on, np.where(np.arange(len(on)) % 3, 100, 1), units.min_mw * on)

    monkeypatch.setitem(solving.OPTIONS, "mip_rel_gap", GAP)
    model = build_commitment(units, fleet, sd.Costs(excess=1000), day, state)
    gap = solving.solve(model, date)
    assert gap <= GAP
    assert pyo.value(model.objective) == pytest.approx(
        egrets_cost(units, fleet, day, state), rel=gap + GAP
    )
