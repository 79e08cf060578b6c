"""Small PyPSA networks, and PyPSA's own optimum of any. Importing this skips without PyPSA."""

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd

pypsa = pytest.importorskip("pypsa")
pypsa.options.general.allow_network_requests = False
pypsa.options.api.legacy_string_dtype = True

DAY = "2021-03-01"
HOURLY = {"interval_minutes": 60}
UNBALANCED = {"fast_units": False, "system_batteries": False}


def small(days=1, hours=1):
    """Two buses. Coal at 20 $/MWh is at `a`, and the load, the wind and gas at 60 are at `b`."""
    n = pypsa.Network()
    n.set_snapshots(pd.date_range(DAY, periods=days * 24 // hours, freq=f"{hours}h"))
    n.snapshot_weightings.loc[:, :] = hours
    steps = np.arange(len(n.snapshots))
    n.add("Bus", ["a", "b"], v_nom=380)
    n.add("Line", "ab", bus0="a", bus1="b", x=10, s_nom=1000)
    n.add("Load", "town", bus="b", p_set=300 + 100 * np.sin(steps * hours * np.pi / 12))
    n.add("Generator", "coal", bus="a", carrier="coal", p_nom=250, marginal_cost=20)
    n.add("Generator", "gas", bus="b", carrier="OCGT", p_nom=300, marginal_cost=60)
    gusts = np.random.default_rng(0).uniform(0, 1, len(steps))
    n.add("Generator", "farm", bus="b", carrier="onwind", p_nom=100, p_max_pu=gusts)
    return n


def add_store(n, name="cell", bus="b", carrier="battery", **store):
    n.add("Bus", name, carrier=carrier)
    n.add("Store", name, bus=name, **{"e_nom": 200, "e_cyclic": True} | store)
    n.add("Link", f"{name} in", bus0=bus, bus1=name, p_nom=40, efficiency=0.9)
    n.add("Link", f"{name} out", bus0=name, bus1=bus, p_nom=50, efficiency=0.8)


def add_reservoir(n, inflow, **more):
    usual = {"p_nom": 100, "max_hours": 6, "cyclic_state_of_charge": True}
    n.add("StorageUnit", "dam", bus="a", p_min_pu=0, inflow=inflow, **usual | more)


def window_of(given, day=DAY, days=1, network="dc", plants=None, minutes=60, **options):
    system = sd.read_system(given, interval_minutes=minutes, network=network, plants=plants)
    if not system.plants.capacity_mw.sum():
        return sd.make_window(system, None, day, days, uncertain=["load"], **options)
    wind = sd.read_wind(given, interval_minutes=minutes, plants=plants)
    return sd.make_window(system, wind, day, days, **options)


def perfect(window, balancing=UNBALANCED, **options):
    return sd.simulate(window, None, sd.make_strategy("perfect"), balancing=balancing, **options)


def solved(n, snapshots=None, **options):
    status, _ = n.optimize(
        snapshots,
        solver_options={"output_flag": False, "threads": 1},
        include_objective_constant=False,
        **options,
    )
    assert status == "ok"
    return n


def optimum(n, snapshots=None):
    """PyPSA's cost of dispatch at the capacities given, with shedding and excess at our rates."""
    n = n.copy()
    for table in (n.generators, n.storage_units, n.links):
        table["p_nom_extendable"] = False
    n.stores["e_nom_extendable"] = False
    n.lines["s_nom_extendable"] = False
    loads = n.get_switchable_as_dense("Load", "p_set").T.groupby(n.loads.bus).sum().T.clip(lower=0)
    buses = n.buses.index[n.buses.carrier.isin(["AC", "DC"])]
    shed = {"p_nom": 1, "p_max_pu": loads.add_suffix(" shed"), "marginal_cost": 1000}
    n.add("Generator", loads.columns + " shed", bus=loads.columns.to_numpy(), **shed)
    excess = {"p_nom": 1e5, "sign": -1, "marginal_cost": 100}
    n.add("Generator", buses + " excess", bus=buses.to_numpy(), **excess)
    return solved(n, snapshots).objective


def random_network(seed):
    """Meshed AC with transformers, a DC ring behind links, and an island. No storage or ramps."""
    rng = np.random.default_rng(seed)
    n = pypsa.Network()
    n.set_snapshots(pd.date_range(DAY, periods=24, freq="h"))
    high, low, dc = ["h0", "h1", "h2"], ["l0", "l1"], ["d0", "d1", "d2"]
    n.add("Bus", [*high, "isle"], v_nom=380)
    n.add("Bus", low, v_nom=220)
    n.add("Bus", dc, v_nom=400, carrier="DC")

    def rated():
        return {"s_nom": rng.uniform(60, 250), "s_max_pu": rng.uniform(0.6, 1)}

    for i in range(3):
        n.add("Line", f"{i}", bus0=high[i], bus1=high[i - 1], x=rng.uniform(5, 40), **rated())
        n.add("Line", f"d{i}", bus0=dc[i], bus1=dc[i - 1], x=7, r=rng.uniform(1, 9), **rated())
    standard = {"type": "Al/St 240/40 2-bundle 220.0", "length": 80, "num_parallel": 1.5}
    n.add("Line", "typed", bus0="l0", bus1="l1", **standard, **rated())
    n.add("Line", "off", bus0="h0", bus1="isle", x=1, s_nom=500, active=False)
    taps = {"x": 0.1, "tap_ratio": rng.uniform(0.9, 1.1), "phase_shift": rng.uniform(-3, 3)}
    n.add("Transformer", "0", bus0="h0", bus1="l0", **taps, **rated())
    n.add("Transformer", "1", bus0="h1", bus1="l1", type="160 MVA 380/110 kV", tap_position=2)
    for name, start, end in (("east", "h2", "d0"), ("west", "d1", "l1"), ("sea", "d2", "isle")):
        n.add(
            "Link",
            name,
            bus0=start,
            bus1=end,
            p_nom=rng.uniform(40, 150),
            p_min_pu=rng.choice([0, -0.5, -1]),
            efficiency=rng.uniform(0.9, 1),
            marginal_cost=rng.uniform(0, 3),
        )

    def add(name, bus, carrier, p_nom, cost, **more):
        size = {"p_nom": rng.uniform(*p_nom), "marginal_cost": rng.uniform(*cost)}
        n.add("Generator", name, bus=bus, carrier=carrier, **size, **more)

    for bus in (*high, *low, "isle"):
        n.add("Load", bus, bus=bus, p_set=rng.uniform(40, 160, 24))
        add(f"{bus} unit", bus, rng.choice(["", "CCGT", "lignite"]), (100, 260), (10, 90))
        add(f"{bus} wind", bus, "offwind-ac", (20, 220), (0, 12), p_max_pu=rng.uniform(0, 1, 24))
    n.add("Load", "works", bus="h0", p_set=25)
    n.add("Load", "feed-in", bus="l0", p_set=10, sign=1)
    add("must run", "h1", "nuclear", (40, 60), (95, 99), p_min_pu=0.5, p_max_pu=0.9)
    add("sun", "l1", "Solar", (50, 90), (0, 5), p_max_pu=rng.uniform(0, 1, 24))
    flow = rng.uniform(0.2, 1, 24)
    add("river", "h2", "ror", (30, 60), (0, 5), p_max_pu=flow, p_min_pu=flow / 2)
    add("retired", "h0", "coal", (400, 500), (1, 2), active=False)
    return n
