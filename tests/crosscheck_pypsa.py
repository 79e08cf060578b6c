"""Congested RTS-GMLC intervals against PyPSA. `make crosscheck` installs it and runs this."""

import numpy as np
import pandas as pd
import pypsa
import pytest

import scenario_dispatch as sd
from scenario_dispatch.readers.rts_gmlc.layout import Layout
from scenario_dispatch.strategies.base import Setup, build_strategy
from support.references import recording


def solved_by_pypsa(window, asked):
    """The network comes from the raw files, not from the library's readers."""
    layout, units, t = Layout(None), window.system.units, asked.index
    bus, line, link, gen = (
        pd.read_csv(layout.file(f"{name}.csv"), index_col=0, dtype=str)
        for name in ("bus", "branch", "dc_branch", "gen")
    )
    area_mw = pd.Series(window.system.load.values_mw[window.system.load.rows("2020-07-08", 7)][t])
    bus_mw = bus["MW Load"].astype(float)
    share = bus_mw / bus_mw.groupby(bus.Area).transform("sum")
    low, high = asked.limits_mw(window)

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
        n = solved_by_pypsa(window, seen[t])
        assert n.objective * window.hours == pytest.approx(run.first_stage_cost[t], rel=1e-6)
        np.testing.assert_allclose(
            n.buses_t.marginal_price.iloc[0], run.price_per_mwh[t], atol=0.01
        )
        np.testing.assert_allclose(n.lines_t.p0.iloc[0], run.flow_mw[t], atol=0.01)
