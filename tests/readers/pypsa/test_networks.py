"""What a network is taken as."""

import logging

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd
from scenario_dispatch.readers.formats import open_system
from support.pypsa_networks import (
    DAY,
    HOURLY,
    add_reservoir,
    add_store,
    perfect,
    random_network,
    small,
    solved,
    window_of,
)


def test_a_file_a_folder_and_a_network_in_memory_cost_the_same(tmp_path):
    n = random_network(3)
    add_store(n, bus="h0")
    n.add("StorageUnit", "dam", bus="l0", p_nom=50, p_min_pu=0, inflow=np.arange(24.0))
    n.export_to_netcdf(tmp_path / "grid.nc")
    n.export_to_csv_folder(tmp_path / "grid")
    before = n.copy()
    costs = [
        perfect(window_of(given), {"fast_units": False}).total_cost
        for given in (n, tmp_path / "grid.nc", str(tmp_path / "grid"))
    ]
    assert costs == pytest.approx([costs[0]] * 3) and n.equals(before)


def test_reading_sets_up_no_logging(tmp_path, monkeypatch):
    small().export_to_netcdf(tmp_path / "grid.nc")
    monkeypatch.setattr(logging.getLogger(), "handlers", [])
    sd.read_system(tmp_path / "grid.nc", network="dc", **HOURLY)
    assert not logging.getLogger().handlers


@pytest.mark.parametrize(
    ("carrier", "taken_as"),
    [
        *((one, "wind") for one in ("onwind", "offwind-float", "Wind Offshore", "wind_2", "WIND1")),
        *((one, "solar") for one in ("solar", "solar-hsat", "Solar PV")),
        ("Run of River", "hydro"),
        ("", "a known series"),
        ("tidal", "a known series"),
    ],
)
def test_the_carrier_decides_what_a_series_is_and_changes_no_cost(carrier, taken_as):
    n = small()
    n.generators.loc["farm", "carrier"] = carrier
    window = window_of(n)
    inventory = window.system.inventory
    assert inventory.taken_as[inventory.capacity_mw == 100].tolist() == [taken_as]
    assert perfect(window).total_cost == pytest.approx(perfect(window_of(small())).total_cost)


def test_a_name_does_not_make_a_generator_wind():
    n = small()
    n.add("Generator", "wind", bus="a", p_nom=9, marginal_cost=5)
    assert window_of(n).system.plants.name.tolist() == ["farm"]


@pytest.mark.parametrize(
    "shedding",
    [
        {"sign": 1e-3, "p_nom": 1e9, "marginal_cost": 100},
        {"carrier": "load", "p_nom": np.inf, "marginal_cost": 1e5},
        {"carrier": "Load_shedding", "p_nom": 500, "marginal_cost": 500},
        {"p_nom": 1e6, "marginal_cost": 3000},
    ],
)
def test_generators_that_shed_load_are_left_out_and_named(shedding, caplog):
    n = small()
    add_store(n)
    n.add("Generator", ["x", "y"], bus=["b", "cell"], **shedding)
    assert window_of(n).system.units.name.tolist() == ["coal", "gas"]
    assert "with 2 generators. They are left out" in caplog.text


def test_what_a_solver_leaves_of_an_option_that_it_did_not_build_is_absent():
    n = small()
    n.add("Bus", "heat", carrier="heat")
    n.add("Link", "pump", bus0="b", bus1="heat", p_nom_extendable=True, capital_cost=1)
    solved(n).links["p_nom_opt"] = 1e-5
    assert not len(window_of(n).system.links.name)


def test_wind_of_no_capacity_can_be_given_one_by_its_name_or_its_bus():
    built, n = small(), small()
    built.generators.loc["farm", "marginal_cost"] = 2
    n.generators.loc["farm", ["p_nom", "marginal_cost"]] = 0, 2
    with pytest.raises(sd.StudyError, match=r"\{plants: \{farm: \{capacity_mw: 300"):
        sd.read_wind(n, **HOURLY)
    cost = perfect(window_of(built)).total_cost
    halves = {name: {"bus": "b", "capacity_mw": 50} for name in ("x", "y")}
    for plants in ({"farm": {"capacity_mw": 100}}, halves):
        assert perfect(window_of(n, plants=plants)).total_cost == pytest.approx(cost)


def test_a_plant_at_a_bus_without_a_series_needs_metered_wind():
    n, plants = small(), {"new": {"bus": "a", "capacity_mw": 300}}
    with pytest.raises(sd.StudyError, match=r"wind\.plants\.new: .* no wind generator at that bus"):
        sd.read_wind(n, plants=plants, **HOURLY)
    system = sd.read_system(n, network="dc", plants=plants, **HOURLY)
    wind = sd.make_wind(system, 400 * n.generators_t.p_max_pu.farm)
    by_plant_mw = sd.make_window(system, wind, DAY, 1).wind_mw
    assert by_plant_mw == pytest.approx(np.outer(n.generators_t.p_max_pu.farm, [100, 300]))


def test_a_series_above_one_raises_the_capacity():
    n = small()
    n.generators.loc["farm", "p_nom"] = 1
    n.generators_t.p_max_pu["farm"] *= 100
    window = window_of(n)
    assert window.wind_mw == pytest.approx(window_of(small()).wind_mw)
    assert window.capacity_mw == pytest.approx([window.wind_mw.max()])


def test_times_with_a_zone_are_matched_to_snapshots_in_utc():
    n = small(days=3)
    system = sd.read_system(n, **HOURLY)
    output_mw = 100 * n.generators_t.p_max_pu.farm
    wind = sd.make_wind(system, output_mw.tz_localize("UTC").tz_convert("Africa/Lagos"))
    assert sd.make_window(system, wind, DAY, 3).wind_mw[:, 0] == pytest.approx(output_mw.to_numpy())


def test_metered_load_of_another_year_takes_the_networks_series_with_it():
    n = small(days=2)
    add_reservoir(n, np.arange(48.0), max_hours=0)
    load_mw = pd.Series(280.0 + np.arange(48), pd.date_range("2015-03-01", periods=48, freq="h"))
    system = sd.with_load(sd.read_system(n, network="dc", **HOURLY), load_mw)
    window = sd.make_window(system, None, "2015-03-01", 2, uncertain=["load"])
    assert window.load_mw == pytest.approx(np.outer(load_mw, [0, 1]))
    assert window.max_mw[:, -1] == pytest.approx(np.arange(48))


def test_loads_of_one_shape_are_one_uncertain_series():
    n = small()
    n.add("Load", "village", bus="a", p_set=n.loads_t.p_set.town / 7)
    n.add("Load", "mill", bus="a", p_set=np.arange(24.0))
    window = window_of(n, uncertain=["load"])
    assert len(window.series) == 2
    assert window.load_mw[:, 0] == pytest.approx(n.loads_t.p_set[["village", "mill"]].sum(axis=1))


def test_a_missing_snapshot_stops_only_the_windows_that_need_it():
    n = small(days=3)
    n.set_snapshots(n.snapshots.delete(30))
    assert len(window_of(n, "2021-03-03").time) == 24
    with pytest.raises(sd.StudyError, match="has no snapshot for 2021-03-02 06:00"):
        window_of(n, "2021-03-02")


def test_a_ramp_limit_is_a_share_of_the_capacity_in_one_snapshot():
    n = small(days=3, hours=3)
    n.generators.loc["coal", ["ramp_limit_up", "ramp_limit_down"]] = 0.2
    n.generators.loc["gas", "ramp_limit_up"] = 1
    assert window_of(n, days=3, minutes=180).ramp_mw == pytest.approx([50, 300])


def test_fast_units_are_the_turbines_or_the_fuels_that_are_listed():
    n = small(days=31)
    n.add("Generator", ["x", "y"], bus="b", carrier="Gas", p_nom=40, marginal_cost=50)
    window, point = window_of(n), sd.make_strategy("deterministic")
    model = sd.make_error_model(window, "fixed")

    def cost(fast_units):
        return sd.simulate(window, model, point, balancing={"fast_units": fast_units}).total_cost

    assert cost(None) == cost(["gas"]) != cost(["Gas"]) == cost(["x", "y"])


@pytest.mark.parametrize(
    ("rates", "fault"),
    [({"coal": 0, "OCGT": 0}, "no carrier has co2_emissions"), ({"coal": 0.3}, "'gas' has a carr")],
)
def test_a_missing_rate_of_carbon_is_not_taken_as_zero(rates, fault):
    n = small()
    n.add("Carrier", list(rates), co2_emissions=list(rates.values()))
    window = window_of(n)
    assert fault in window.system.fuels.fault and np.isnan(perfect(window).co2_tonnes).all()


def test_wind_plants_have_the_coordinates_of_their_buses():
    n = small()
    with pytest.raises(sd.StudyError, match="Bus 'b' has wind but no coordinates"):
        open_system(n).placed_plants()
    n.buses.loc["b", ["x", "y"]] = -105.2, 39.9
    placed = open_system(n).placed_plants()
    assert (placed.latitude.item(), placed.longitude.item()) == (39.9, -105.2)


def test_scigrid_is_read_whole(networks):
    system = sd.read_system(networks / "scigrid-de.nc", network="dc", **HOURLY)
    counts = [len(one.name) for one in (system.buses, system.lines, system.units, system.plants)]
    assert counts == [585, 852 + 96, 1423 - 493, 493] and len({*system.lines.name}) == 948
    assert system.roster.batteries.power_mw.sum() == pytest.approx(9179.5)
