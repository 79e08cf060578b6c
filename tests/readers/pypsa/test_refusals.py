"""What is not modelled is refused by its name, with the way out."""

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd
from scenario_dispatch.readers.pypsa import network
from support.pypsa_networks import HOURLY, add_reservoir, add_store, perfect, small, window_of

RISING = np.linspace(0.5, 1, 24)


def adding(kind, **attributes):
    return lambda n: n.add(kind, "x", **attributes)


def generator(**attributes):
    return adding("Generator", **{"bus": "a", "p_nom": 50, "marginal_cost": 30} | attributes)


def link(**attributes):
    return adding("Link", **{"bus0": "a", "bus1": "b", "p_nom": 50} | attributes)


def line(**attributes):
    return adding("Line", **{"bus0": "a", "bus1": "b", "s_nom": 50, "x": 1} | attributes)


def heat(then):
    return lambda n: (n.add("Bus", "heat", carrier="urban heat"), then(n))


def store(then, **attributes):
    return lambda n: (add_store(n, **attributes), then(n))


def snapshots(times):
    return lambda n: n.set_snapshots(times)


def weigh(n):
    n.snapshot_weightings.iloc[5] = 3


CASES = {
    "'x' sets p_set": generator(p_set=RISING),
    "'x' sets e_sum_max": generator(e_sum_max=100),
    "'x' sets sign": generator(sign=-1),
    "'x' sets sign, which": generator(sign=1e-3, marginal_cost=0.03),
    "'x' sets maintainable": generator(maintainable=True),
    "'x' sets p_min_pu": generator(carrier="onwind", p_min_pu=0.1),
    "'x' has a negative p_min_pu": generator(p_min_pu=-1),
    "'x' has a p_min_pu above": generator(p_min_pu=0.8, p_max_pu=RISING),
    "'x' has a series of marginal_cost": generator(marginal_cost=RISING),
    "'x' has a piecewise marginal_cost": generator(marginal_cost={0: 0, 0.5: 20, 1: 30}),
    "'x' has a ramp_limit_up that differs": generator(ramp_limit_up=0.3),
    "'x' has an infinite p_nom": generator(p_nom=np.inf),
    "'x' has no p_max_pu at 2021-03-01 00:00": generator(p_max_pu=[np.nan, *RISING[1:]]),
    "'x' has a p_nom_opt, but": generator(p_nom_extendable=True, p_nom_opt=70),
    "'x' has a bus that is not among": generator(bus="c"),
    "'x' has an s_max_pu of 0": line(s_max_pu=0),
    "'x' has a series of s_max_pu": line(s_max_pu=RISING),
    "'x' sets v_ang_max": line(v_ang_max=5),
    "'x' needs an x above 0": line(x=0),
    "Correct the `type`": line(type="rope"),
    "'x' sets phase_shift_max": adding(
        "Transformer", bus0="a", bus1="b", s_nom=50, x=0.1, phase_shift_max=20
    ),
    "'x' has an efficiency outside": link(efficiency=0.4),
    "'x' sets committable": link(committable=True),
    "'x' sets delay": link(delay=2),
    "'x' has a bus2": heat(link(bus2="heat", efficiency2=0.3)),
    "Link 'x' is at a bus whose carrier is 'urban heat'": heat(link(bus1="heat")),
    "Load 'x' is at a bus whose carrier": heat(adding("Load", bus="heat", p_set=5)),
    "Process 'x' converts": adding("Process", bus0="a", bus1="b", p_nom=5),
    "GlobalConstraint 'x' limits": adding("GlobalConstraint", sense="<=", constant=1e3),
    "'cell' is not a battery": store(link(bus1="cell")),
    "passes power through 'cell'": store(link(bus1="cell"), e_nom=0),
    "'cell' is a stock of fuel": store(
        lambda n: n.remove("Link", "cell in"), e_cyclic=False, e_initial=50
    ),
    "'cell' can only be charged": store(lambda n: n.remove("Link", "cell out"), e_cyclic=False),
    "'cell' starts with a charge outside": lambda n: add_store(n, e_cyclic=False, e_min_pu=0.2),
    "'x' has an inflow and can pump": adding("StorageUnit", bus="a", p_nom=5, inflow=2),
    "'dam' sets spill_cost": lambda n: add_reservoir(n, 5, spill_cost=1),
    "has investment periods": lambda n: n.set_investment_periods([2030, 2040]),
    "has scenarios": lambda n: n.set_scenarios(["wet", "dry"]),
    "05:00:00 has a weighting of 3 hours": weigh,
    "not all times": snapshots(range(24)),
    "must rise in equal steps": snapshots(pd.date_range("2021-03-01", periods=24, freq="7h")),
    "span 36,525 days": snapshots(pd.to_datetime(["2021-03-01", "2021-03-02", "2121-03-01"])),
    "has no load": lambda n: n.remove("Load", "town"),
    "other than wind and solar": lambda n: n.remove("Generator", ["coal", "gas"]),
}


@pytest.mark.parametrize("message", CASES)
def test_what_would_change_the_dispatch_is_refused(message):
    n = small()
    CASES[message](n)
    with pytest.raises(sd.StudyError) as refusal:
        perfect(window_of(n), {"fast_units": False})
    assert message in str(refusal.value) and str(refusal.value).startswith("The PyPSA network: ")


@pytest.mark.parametrize(
    "change",
    [
        generator(p_nom=0, p_set=5),
        generator(active=False, e_sum_max=5),
        generator(marginal_cost=np.full(24, 900.0), start_up_cost=5, capital_cost=7),
        heat(link(bus1="heat", p_nom=0)),
        adding("GlobalConstraint", type="transmission_volume_expansion_limit"),
        adding("ShuntImpedance", bus="a", g=1),
    ],
)
def test_what_would_not_is_read(change):
    n = small()
    change(n)
    assert perfect(window_of(n)).total_cost == pytest.approx(perfect(window_of(small())).total_cost)


def test_the_copper_plate_refuses_plants_of_very_different_costs():
    n = small()
    generator(carrier="offwind", p_max_pu=RISING)(n)
    with pytest.raises(sd.StudyError, match=r"over 5 \$/MWh from 10, .*Set `network: dc`"):
        window_of(n, network="copper-plate")


def test_an_uncertain_load_must_not_be_negative_on_the_network():
    n = small()
    n.add("Load", "x", bus="a", p_set=RISING - 0.6)
    with pytest.raises(sd.StudyError, match="the load at bus a can be negative"):
        window_of(n, uncertain=["load"])


@pytest.mark.parametrize(
    ("attributes", "message"),
    [
        ({"carrier": "OCGT"}, "no generator but turbines and engines is committable"),
        ({"p_max_pu": RISING}, "'x' has a p_max_pu that changes with time"),
        ({"p_nom_mod": 25}, "'x' is committed in modules"),
        ({"ramp_limit_start_up": 0.5}, "differs from its ramp_limit_shut_down"),
        ({"ramp_limit_start_up": 0.2, "ramp_limit_shut_down": 0.2}, "could never start"),
    ],
)
def test_commitment_data_stop_only_a_commitment(attributes, message):
    n = small()
    generator(committable=True, p_min_pu=0.3, **attributes)(n)
    assert message in sd.read_system(n, **HOURLY).fleet_fault


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("generators.csv", ",", ";", "commas between its cells"),
        ("generators-p_max_pu.csv", ",", "\t", "commas between its cells"),
        ("generators.csv", "p_nom", "P_nom ", "column 'P_nom '"),
        ("generators.csv", "gas,", "coal,", "'coal' is listed twice"),
        ("generators.csv", "250.0", "250 MW", "PyPSA cannot read it"),
        ("generators-p_max_pu.csv", "farm", "Farm", "column 'Farm', but there is no such"),
    ],
)
def test_an_edited_folder_that_pypsa_would_misread_is_refused(tmp_path, file, old, new, message):
    small().export_to_csv_folder(tmp_path)
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
    with pytest.raises(sd.StudyError, match=message):
        window_of(tmp_path)


def test_a_file_that_is_missing_damaged_or_too_large_is_named(tmp_path, monkeypatch):
    path = tmp_path / "grid.nc"
    with pytest.raises(sd.StudyError, match=r"grid\.nc: not found"):
        sd.read_system(path)
    path.write_text("version https://git-lfs")
    with pytest.raises(sd.StudyError, match=r"grid\.nc: PyPSA cannot read it"):
        sd.read_system(path)
    monkeypatch.setattr(network, "MAX_BYTES", 10)
    with pytest.raises(sd.StudyError, match=r"grid\.nc: is larger than the limit"):
        sd.read_system(path)
