"""Perfect foresight costs what PyPSA's own optimum does."""

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd
from support.commitments import seeds
from support.pypsa_networks import (
    HOURLY,
    optimum,
    perfect,
    pypsa,
    random_network,
    small,
    solved,
    window_of,
)

BUILT = {f"{bus} onwind": {"capacity_mw": 1500} for bus in ("NG0 0", "NG0 1", "NG0 8", "NG1 0")}


def without_storage(path):
    n = pypsa.Network(path)
    n.remove("StorageUnit", n.storage_units.index)
    return n


@pytest.mark.parametrize("seed", seeds([0, 1], 20))
def test_a_network_with_every_kind_of_branch_costs_the_same(seed):
    n = random_network(seed)
    assert perfect(window_of(n)).total_cost == pytest.approx(optimum(n), rel=1e-6)


def test_solar_costs_the_same_as_units_and_as_plants():
    n = random_network(2)
    apart = window_of(n, solar=sd.read_solar(n, **HOURLY), uncertain=["wind", "solar"])
    assert "sun" not in apart.system.units.name
    assert perfect(apart).total_cost == pytest.approx(perfect(window_of(n)).total_cost, rel=1e-7)


@pytest.mark.parametrize("network", ["dc", "copper-plate"])
def test_the_cost_of_wind_counts_in_both_solvers(network):
    n = small()
    n.generators.loc["farm", "marginal_cost"] = 30  # above coal, so some is spilled
    run = perfect(window_of(n, network=network))
    assert run.total_cost == pytest.approx(optimum(n)) and run.spill_mw.sum() > 100


def test_a_quadratic_cost_is_followed_by_default():
    n = small()
    n.generators.loc["gas", "marginal_cost_quadratic"] = 0.05
    assert perfect(window_of(n)).total_cost == pytest.approx(optimum(n), rel=2e-3)


def test_snapshots_of_three_hours_are_dispatched_as_such():
    n = small(days=3, hours=3)
    assert perfect(window_of(n, days=3, minutes=180)).total_cost == pytest.approx(optimum(n))
    with pytest.raises(sd.StudyError, match="Set `interval_minutes: 180`"):
        window_of(n)


def test_a_solved_network_has_the_capacities_that_were_built(tmp_path):
    n = small()
    n.generators.loc[["gas", "farm"], ["p_nom_extendable", "capital_cost"]] = True, 300
    n.lines.loc["ab", ["s_nom_extendable", "capital_cost"]] = True, 500
    n.optimize.add_load_shedding()
    solved(n).export_to_netcdf(tmp_path / "solved.nc")
    running = (n.generators_t.p @ n.generators.marginal_cost).sum()
    for given in (n, tmp_path / "solved.nc"):
        window = window_of(given)
        assert window.system.units.name.tolist() == ["coal", "gas"]
        assert window.capacity_mw == pytest.approx([n.generators.p_nom_opt["farm"]])
        assert window.system.lines.rating_mw == pytest.approx([n.lines.s_nom_opt["ab"]])
        assert perfect(window).total_cost == pytest.approx(running)
    assert n.generators.p_nom_opt["farm"] > 150 and n.lines.s_nom_opt["ab"] < 300


def test_carbon_is_the_carriers_rate_over_the_efficiency():
    n = small()
    n.add("Carrier", ["coal", "OCGT"], co2_emissions=[0.34, 0.2])
    n.generators["efficiency"] = [0.35, 0.4, 1]
    run = perfect(window_of(n))
    by_unit_mwh = solved(n).generators_t.p.sum()
    tonnes = by_unit_mwh["coal"] * 0.34 / 0.35 + by_unit_mwh["gas"] * 0.2 / 0.4
    assert run.co2_tonnes.sum() == pytest.approx(tonnes)


@pytest.mark.parametrize("edge", [np.nan, 0.5])
def test_a_commitment_costs_the_same(edge):
    """The unit is off at both ends of the day, so no credit for the horizon's end applies."""
    n = small(days=31)
    n.loads_t.p_set["town"] = np.tile(np.repeat([150.0, 520, 330, 520, 150], [5, 4, 3, 4, 8]), 31)
    n.generators.loc["gas", "marginal_cost"] = 200
    n.add(
        "Generator",
        "slow",
        bus="b",
        carrier="CCGT",
        p_nom=300,
        marginal_cost=45,
        committable=True,
        p_min_pu=0.4,
        start_up_cost=900,
        shut_down_cost=300,
        stand_by_cost=250,
        min_up_time=3,
        min_down_time=4,
        down_time_before=9,
        ramp_limit_start_up=edge,
        ramp_limit_shut_down=edge,
    )
    runs = sd.compare(
        window_of(n, "2021-03-31"),
        ["empirical"],
        strategy="point",
        decision="commitment",
        day_ahead={"spinning_margin": 0, "gap": 0},
        full_output=True,
        progress=False,
    )["runs"]
    ours = runs.set_index("strategy").total_cost["perfect"]
    assert ours == pytest.approx(optimum(n, n.snapshots[-24:]))


@pytest.mark.long
def test_scigrid_costs_the_same(networks):
    n = without_storage(networks / "scigrid-de.nc")
    n.lines["s_max_pu"] = 0.7
    run = perfect(window_of(n, "2011-01-01"))
    assert run.total_cost == pytest.approx(optimum(n), rel=1e-5)
    assert np.ptp(run.price_per_mwh, axis=1).min() > 10  # it is congested in every hour


@pytest.mark.parametrize("plants", [{}, BUILT])
def test_nigeria_costs_the_same(networks, plants):
    n = without_storage(networks / "elec_s_10_ec.nc")
    run = perfect(window_of(n, "2018-03-05", 7, plants=plants))
    n.generators.loc[list(plants), "p_nom"] = 1500
    n.snapshot_weightings.loc[:, :] = 1  # they are 1.0027, to make a year of 8,736 hours
    week = pd.date_range("2018-03-05", periods=168, freq="h")
    assert run.total_cost == pytest.approx(optimum(n, week), rel=1e-6)
