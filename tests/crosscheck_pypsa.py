"""Congested RTS-GMLC intervals against PyPSA. `make crosscheck` installs it and runs this."""

import numpy as np
import pandas as pd
import pypsa
import pytest

import scenario_dispatch as sd
from scenario_dispatch.readers.rts_gmlc.layout import Layout
from scenario_dispatch.strategies.base import Setup, build_strategy
from support.balancing import errors_for
from support.references import recording


def network_of(window, t, low, high):
    """The network comes from the raw files, not from the library's readers."""
    layout, units = Layout(None), window.system.units
    bus, line, link, gen = (
        pd.read_csv(layout.file(f"{name}.csv"), index_col=0, dtype=str)
        for name in ("bus", "branch", "dc_branch", "gen")
    )
    area_mw = pd.Series(window.system.load.values_mw[window.system.load.rows("2020-07-08", 7)][t])
    bus_mw = bus["MW Load"].astype(float)
    share = bus_mw / bus_mw.groupby(bus.Area).transform("sum")

    n = pypsa.Network()
    n.add("Bus", bus.index)
    n.add("Load", bus.index, bus=bus.index, p_set=share * area_mw[bus.Area.astype(int) - 1].values)
    ends = {"bus0": line["From Bus"], "bus1": line["To Bus"]}
    n.add(
        "Line", line.index, x=line.X.astype(float), s_nom=line["Cont Rating"].astype(float), **ends
    )
    ends = {"bus0": link["From Bus"], "bus1": link["To Bus"]}
    n.add("Link", link.index, p_nom=link["MW Load"].astype(float), p_min_pu=-1, **ends)
    limits = {"p_nom": 1, "p_min_pu": low, "p_max_pu": high, "marginal_cost": units.cost_per_mwh}
    n.add(
        "Generator",
        units.name.tolist(),
        bus=gen["Bus ID"][units.name].values,
        **{name: pd.Series(values, units.name.tolist()) for name, values in limits.items()},
    )
    plants = window.system.plants.name.tolist()
    n.add("Generator", plants, bus=gen["Bus ID"][plants].values, p_nom=window.wind_mw[t])
    return n


def solved(n):
    status, _ = n.optimize(solver_name="highs", solver_options={"output_flag": False, "threads": 1})
    assert status == "ok"
    return n


def test_cost_prices_and_flows_agree_with_pypsa(rts):
    system, wind = sd.read_system(network="dc"), rts[1]
    window = sd.make_window(system, wind, "2020-07-08")
    strategy, seen = recording(build_strategy("perfect", Setup(window, sd.Costs())))
    run = sd.simulate(window, sd.fit_fixed(wind, "2020-07", per_plant=True), strategy)
    congested = np.flatnonzero(np.ptp(run.price_per_mwh[:-1], axis=1) > 1)
    assert len(congested) > 100
    for t in congested[::16]:
        n = solved(network_of(window, t, *seen[t].limits_mw(window)))
        assert n.objective * window.hours == pytest.approx(run.first_stage_cost[t], rel=1e-6)
        np.testing.assert_allclose(
            n.buses_t.marginal_price.iloc[0], run.price_per_mwh[t], atol=0.01
        )
        np.testing.assert_allclose(n.lines_t.p0.iloc[0], run.flow_mw[t], atol=0.01)


def add_battery(n, name, bus, power_mw, energy_mwh, charge_mwh, marginal_per_mwh):
    """PyPSA's own storage unit, whose bid is a value on the energy that it ends with."""
    n.add(
        "StorageUnit",
        name,
        bus=bus,
        p_nom=power_mw,
        max_hours=energy_mwh / power_mw,
        efficiency_store=0.85**0.5,
        efficiency_dispatch=0.85**0.5,
        state_of_charge_initial=charge_mwh,
        marginal_cost_storage=-12 * marginal_per_mwh * (1.5 - charge_mwh / energy_mwh),
    )


def test_settlement_with_batteries_and_fast_units_agrees_with_pypsa(rts):
    """The slow units are held where the first stage set them, and the wind has turned out other."""
    window = sd.make_window(sd.read_system(network="dc"), rts[1], "2020-07-08")
    units, seen = window.system.units, []
    sizes = {"313_STORAGE_1": ("313", 50, 150), "added": ("107", 80, 40)}
    added = {"added": {"bus": 107, "power_mw": 80, "energy_mwh": 40}}
    balancing = {"fast_units": True, "system_batteries": True, "batteries": added}

    def trusting(interval, rng):
        seen.append(interval)
        return sd.Scenarios(np.zeros((1, 4)), np.ones(1))

    run = sd.simulate(window, errors_for(window), trusting, balancing=balancing)
    is_fast = np.isin(units.name, list(seen[0].fast_output_mw))
    is_congested = (np.abs(run.flow_mw) > window.system.lines.rating_mw - 1e-3).any(axis=1)
    is_active = (run.fast_mw > 5) & (run.discharge_mw + run.charging_mw > 5)
    chosen = np.flatnonzero((is_congested & is_active)[1:-1]) + 1
    assert len(chosen) >= 8
    order = units.cost_per_mwh.argsort()
    for t in chosen[:: len(chosen) // 8]:
        low, high = np.empty((2, len(units.name)))
        low[~is_fast] = high[~is_fast] = seen[t + 1].previous_mw
        last_mw, ramp_mw = list(seen[t].fast_output_mw.values()), 5 * units.ramp_mw_per_minute
        low[is_fast] = np.maximum(last_mw - ramp_mw[is_fast], 0)
        high[is_fast] = np.minimum(last_mw + ramp_mw[is_fast], units.max_mw[is_fast])
        n = network_of(window, t, low, high)
        n.snapshot_weightings = n.snapshot_weightings * window.hours

        buses = n.buses.index
        n.add("Generator", buses, " shed", bus=buses, p_nom=n.loads.p_set, marginal_cost=1000)
        n.add("Generator", buses, " excess", bus=buses, p_nom=1e4, sign=-1, marginal_cost=100)
        net_mw = window.load_mw[t].sum() - window.forecast_mw[t].sum()
        marginal = units.cost_per_mwh[order][units.max_mw[order].cumsum().searchsorted(net_mw)]
        for name, size in sizes.items():
            add_battery(n, name, *size, seen[t].charge_mwh[name], max(marginal, 1))
        solved(n)

        cost_per_hour = n.generators_t.p.iloc[0] @ n.generators.marginal_cost
        ours = run.first_stage_cost[t] + run.second_stage_cost[t]
        assert cost_per_hour * window.hours == pytest.approx(ours, rel=1e-6)
        fast_mw = n.generators_t.p.iloc[0][units.name[is_fast]].sum()
        assert fast_mw == pytest.approx(run.fast_mw[t], abs=0.01)
        for name in sizes:
            power_mw = getattr(run, f"battery_{name}_mw")[t]
            charge_mwh = getattr(run, f"battery_{name}_charge_mwh")[t]
            assert n.storage_units_t.p.iloc[0][name] == pytest.approx(power_mw, abs=0.01)
            state_of_charge = n.storage_units_t.state_of_charge.iloc[0][name]
            assert state_of_charge == pytest.approx(charge_mwh, abs=0.001)
