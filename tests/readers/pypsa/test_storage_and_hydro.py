from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd
from support.pypsa_networks import (
    DAY,
    HOURLY,
    add_reservoir,
    add_store,
    perfect,
    pypsa,
    small,
    solved,
    window_of,
)

WITH_STORAGE = {"fast_units": False}


def only_battery(n):
    system = sd.read_system(n, network="dc", **HOURLY)
    assert system.buses.name.tolist() == ["a", "b"] and not len(system.links.name)
    return {name: value.item() for name, value in asdict(system.roster.batteries).items()}


@pytest.mark.parametrize("carrier", ["battery", "H2", "AC", ""])
def test_a_store_between_two_links_is_a_battery(carrier):
    n = small()
    add_store(n, carrier=carrier, e_min_pu=0.1, e_max_pu=0.9, marginal_cost=0.5)
    n.links["marginal_cost"] = [1, 2]
    assert only_battery(n) == pytest.approx(
        {
            "name": "cell",
            "bus": 1,
            "power_mw": 50 * 0.8,  # a link's p_nom is what it draws
            "charging_mw": 40,
            "energy_mwh": 180,
            "least_mwh": 20,
            "initial_mwh": 90,
            "charging_efficiency": 0.9,
            "discharge_efficiency": 0.8,
            "charging_cost_per_mwh": 1 - 0.5 * 0.9,
            "discharge_cost_per_mwh": (2 + 0.5) / 0.8,
        }
    )


def test_a_storage_unit_costs_what_the_same_store_does():
    with_store, with_unit = small(), small()
    add_store(with_store, e_cyclic=False, e_initial=30)
    with_store.links.loc["cell out", "marginal_cost"] = 4 * 0.8
    sizes = {"p_nom": 40, "max_hours": 5, "state_of_charge_initial": 30, "marginal_cost": 4}
    losses = {"efficiency_store": 0.9, "efficiency_dispatch": 0.8}
    with_unit.add("StorageUnit", "cell", bus="b", **sizes, **losses)
    assert only_battery(with_store) == pytest.approx(only_battery(with_unit))


def test_a_store_may_have_one_link_or_none():
    direct, linked = small(), small()
    direct.add("Store", "cell", bus="b", e_nom=70)
    linked.add("Bus", "cell")
    linked.add("Store", "cell", bus="cell", e_nom=70)
    linked.add("Link", "inverter", bus0="cell", bus1="b", p_nom=30, p_min_pu=-0.5)
    powers = [(one["power_mw"], one["charging_mw"]) for one in map(only_battery, (direct, linked))]
    assert powers == [(70, 70), (30, 15)]


@pytest.mark.parametrize("lacking", ["cell", "cell in", "cell out"])
def test_a_store_is_absent_if_any_of_its_parts_has_no_capacity(lacking):
    n = small()
    add_store(n, e_nom=0 if lacking == "cell" else 200)
    n.links.loc[n.links.index == lacking, "p_nom"] = 0
    window = window_of(n)
    assert not window.system.roster.uses_storage and len(window.system.buses.name) == 2


@pytest.mark.parametrize("network", ["dc", "copper-plate"])
def test_storage_takes_part_by_default_and_pays_its_costs(network):
    n = small()
    add_store(n)
    n.links["marginal_cost"] = [1, 2]
    window = window_of(n, network=network)
    run = perfect(window, WITH_STORAGE)
    assert run.discharge_mw.sum() > 50 and run.charging_mw.sum() > 50
    paid = run.charging_mw.sum() + run.discharge_mw.sum() * 2 / 0.8
    assert run.second_stage_cost.sum() - run.stored_energy_cost.sum() == pytest.approx(paid)
    assert run.total_cost == pytest.approx(perfect(window, WITH_STORAGE, solver="highs").total_cost)


def test_a_battery_that_costs_more_than_it_could_save_is_not_planned():
    def discharge_mwh(cost):
        n = small(days=31)
        n.generators.loc["coal", "committable"] = True
        add_store(n)
        n.links.loc["cell in", "marginal_cost"] = cost
        window = window_of(n, "2021-03-31")
        options = {"strategy": "point", "decision": "commitment", "progress": False}
        runs = sd.compare(window, ["empirical"], full_output=True, **options)["runs"]
        return runs.set_index("strategy").discharge_mwh["perfect"]

    assert discharge_mwh(0) > 50 and discharge_mwh(50) == 0


def test_storage_that_is_not_modelled_stops_only_a_study_that_uses_it():
    n = small()
    add_store(n, standing_loss=0.01)
    window = window_of(n)
    assert perfect(window).total_cost == pytest.approx(perfect(window_of(small())).total_cost)
    with pytest.raises(sd.StudyError, match=r"'cell' sets standing_loss.*system_batteries: false"):
        perfect(window, WITH_STORAGE)


def release_mw(n, days, minutes=60):
    return window_of(n, days=days, minutes=minutes).max_mw[:, -1]


@pytest.mark.parametrize("seed", range(6))
def test_hydro_never_gives_more_than_its_reservoir_holds(seed):
    rng = np.random.default_rng(seed)
    hours, is_cyclic = (1, 3)[seed % 2], seed % 3 > 0
    n = small(days=20, hours=hours)
    inflow_mw = rng.exponential(30, 20).repeat(24 // hours) * rng.choice([0, 1, 5], 480 // hours)
    max_hours = rng.choice([2, 20, 500])
    first = {"cyclic_state_of_charge": is_cyclic, "state_of_charge_initial": 150}
    add_reservoir(n, inflow_mw, max_hours=max_hours, efficiency_dispatch=0.9, **first)
    given_mw = release_mw(n, 20, 60 * hours)

    # Water that does not fit is spilled. A cyclic reservoir gets the best start: twice from full.
    level_mwh, levels = 100 * max_hours if is_cyclic else 150, []
    for change_mw in np.tile(inflow_mw - given_mw / 0.9, 1 + is_cyclic):
        level_mwh = min(level_mwh + change_mw * hours, 100 * max_hours)
        levels.append(level_mwh)
    assert min(levels) > -1e-6 and 0 < given_mw.max() <= 100
    assert given_mw.sum() <= 0.9 * (inflow_mw.sum() + (not is_cyclic) * 150 / hours) + 1e-6


def test_a_large_reservoir_gives_a_wet_week_to_all_hours_in_the_shape_of_the_load():
    n = small(days=28)
    add_reservoir(n, np.repeat([0.0, 0, 200, 0], 168), max_hours=1000)
    assert release_mw(n, 28) == pytest.approx(n.loads_t.p_set.town.to_numpy() * 50 / 300)


def test_a_reservoir_makes_room_for_a_flood_and_gives_as_much_as_in_pypsa():
    n = small(days=4)
    inflow_mw = np.tile(np.repeat([0.0, 450, 0], [14, 4, 6]), 4) * np.repeat([0.1, 1, 1, 0.1], 24)
    add_reservoir(n, inflow_mw, max_hours=12)
    given_mwh = release_mw(n, 4).sum()
    assert given_mwh == pytest.approx(solved(n).storage_units_t.p.dam.sum())
    assert given_mwh < inflow_mw.sum() - 100  # some is spilled in any case


def test_the_release_owes_nothing_to_the_wind():
    n = small(days=5)
    add_reservoir(n, np.repeat([80.0, 10, 0, 40, 5], 24))
    before_mw = release_mw(n, 5)
    n.generators_t.p_max_pu["farm"] = 0.5
    assert (release_mw(n, 5) == before_mw).all()


def test_a_reservoir_may_share_a_generators_name():
    n = small()
    add_reservoir(n, 40)
    n.add("Generator", "dam", bus="a", p_nom=5, marginal_cost=1)
    assert window_of(n, DAY).system.units.name.tolist() == ["coal", "gas", "dam", "dam reservoir"]


def test_nigerias_hydro_is_limited_by_the_dry_season(networks):
    path = networks / "elec_s_10_ec.nc"
    energy = pd.DataFrame(perfect(window_of(path, "2018-04-02", 7)).energy).set_index("fuel")
    inflow_mwh = pypsa.Network(path).storage_units_t.inflow["2018-04-02":"2018-04-08"].sum().sum()
    assert energy.energy_mwh["hydro"] == pytest.approx(0.9 * inflow_mwh)
