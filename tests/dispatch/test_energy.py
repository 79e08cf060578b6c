"""Energy by fuel, and each unit's output."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd
from scenario_dispatch.dispatch import cell
from support.commitments import seeds
from support.system_files import (
    edit,
    series_csv,
    with_commitment_columns,
    with_emission_rates,
    with_storage,
    write_system,
)
from support.systems import simulate


@pytest.fixture(scope="module")
def grid(tmp_path_factory):
    """So much wind that some is spilled, and so little gas that some load is shed."""
    folder, series = write_system(tmp_path_factory.mktemp("grid"), plants=(300, 200))
    clouds = np.random.default_rng(0).uniform(0.5, 1, 240)  # or its days would count as copies
    other = series["Other"] | {"sun": (series["Other"]["sun"] * clouds).round(2)}
    (folder / "timeseries_data_files/Other.csv").write_text(series_csv(other))
    edit(folder / "SourceData/gen.csv", "1150.5,20,5", "70,20,5")
    for add in (with_commitment_columns, with_storage, with_emission_rates):
        add(folder)
    return folder


def random_study(grid, seed):
    """A window, and the other arguments of `compare`."""
    rng = np.random.default_rng(seed)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    decision, commitment = [
        ("dispatch", "none"),
        ("dispatch", "day-ahead"),
        ("commitment", "none"),
    ][seed % 3]
    solar = pick("none", "units", "plants")
    system = sd.read_system(
        grid,
        interval_minutes=60,
        network=("copper-plate", "dc")[seed % 2],
        renewable_series=solar == "units",
        cost_curves=pick("average", "segments"),
    )
    if seed % 4 == 1:  # less than the units must give, so there is excess
        system = replace(system, load=system.load.scaled(0.15))
    uncertain = pick(["wind"], ["wind", "load"]) + (
        pick([], ["solar"]) if solar == "plants" else []
    )
    window = sd.make_window(
        system,
        sd.read_wind(grid, interval_minutes=60),
        "2020-07-08",
        2,
        minimum_output=pick(seed % 4 == 1, True),
        lead_intervals=pick(1, 3) if decision == "dispatch" else 1,
        uncertain=uncertain,
        solar=sd.read_solar(grid, interval_minutes=60) if solar == "plants" else None,
    )
    is_shared = commitment == "day-ahead"
    return window, {
        "strategy": pick("mc", "tail"),
        "costs": sd.Costs(reserve=pick(None, None, 3) if decision == "dispatch" else None),
        "balancing": {
            "fast_units": pick(decision == "commitment", True),
            "system_batteries": pick(False, True),
        },
        "decision": decision,
        "commitment": commitment,
        "day_ahead": {"forecast": "perfect"} if is_shared else None,
    }


@pytest.mark.parametrize("seed", seeds(range(10), 60))
def test_energy_balances_under_any_options(grid, seed):
    window, settings = random_study(grid, seed)
    settings |= {"scenarios": 3, "replications": 2, "history_days": 7, "progress": False}
    tables = sd.compare(window, ["fixed"], full_output=True, unit_output=True, **settings)

    intervals = tables["intervals"]
    if not window.system.is_network:
        assert (intervals.settled_price_per_mwh[intervals.unserved_mw > 1e-3] == 1000).all()
    for strategy in (settings["strategy"], "perfect"):
        energy, runs, units = (
            tables[name][tables[name].strategy == strategy]
            for name in ("energy", "runs", "unit_output")
        )
        energy = energy.set_index("fuel")
        assert "other" not in energy.index  # which would take up any imbalance
        assert energy.energy_mwh.sum() == pytest.approx(window.load_mw.sum(), abs=1e-3)
        assert energy.above_perfect_mwh.sum() == pytest.approx(0, abs=1e-3)

        assert energy.spill_mwh.sum() == pytest.approx(runs.spill_mwh.mean(), abs=1e-3)
        offered_mwh = energy.energy_mwh + energy.spill_mwh
        assert offered_mwh["wind"] == pytest.approx(window.wind_mw.sum())
        assert offered_mwh.get("solar", 0) == pytest.approx(window.solar_mw.sum())
        assert energy[["spill_mwh", "curtailed_mwh"]].min(axis=None) > -1e-4

        for unit, fuel in (("coal", "Coal"), ("gas é", "Gas CT"), ("dam", "Hydro")):
            mwh = units[f"{unit}_mw"].sum() / len(runs)
            assert energy.energy_mwh[fuel] == pytest.approx(mwh, abs=1e-3)


def perfect_day(grid, solar=None, **options):
    system = sd.read_system(grid, interval_minutes=60, **options)
    wind = sd.read_wind(grid, interval_minutes=60)
    window = sd.make_window(system, wind, "2020-07-08", 1, solar=solar)
    run = simulate(
        window, sd.make_error_model(window, "fixed"), sd.make_strategy("perfect"), unit_output=True
    )
    return window, run, pd.DataFrame(run.energy).set_index("fuel")


def test_a_unit_that_follows_a_series_is_curtailed_by_what_it_does_not_give(grid):
    _, run, energy = perfect_day(grid, renewable_series=True)
    sun_mwh = pd.read_csv(grid / "timeseries_data_files/Other.csv").query("Day == 8").sun.sum()
    assert 0 < run.unit_mw["sun"].sum() < sun_mwh - 1
    assert energy.curtailed_mwh["Solar PV"] == pytest.approx(sun_mwh - run.unit_mw["sun"].sum())
    assert energy.curtailed_mwh.drop("Solar PV").abs().max() < 1e-9  # the dam must be taken


def test_on_the_copper_plate_wind_and_solar_share_the_spill_by_their_output(grid):
    window, run, energy = perfect_day(grid, sd.read_solar(grid, interval_minutes=60))
    solar_mw, wind_mw = window.solar_mw[:, 0], window.wind_mw[:, 0]
    expected_mwh = (run.spill_mw * solar_mw / (solar_mw + wind_mw)).sum()
    assert 1 < expected_mwh == pytest.approx(energy.spill_mwh["solar"])


def test_a_fuel_with_the_name_of_another_row_keeps_a_row_of_its_own(tmp_path):
    folder, _ = write_system(tmp_path)
    edit(folder / "SourceData/gen.csv", "STEAM,Coal", "STEAM,unserved")
    _, run, energy = perfect_day(folder)
    assert energy.energy_mwh["unserved units"] == pytest.approx(run.unit_mw["coal"].sum())
    assert energy.energy_mwh["unserved"] == pytest.approx(0, abs=1e-9)


def test_keeping_the_units_in_smaller_batches_changes_no_run(grid, monkeypatch):
    window, _, _ = perfect_day(grid)
    settings = {"strategy": "mc", "balancing": {"fast_units": True}, "full_output": True}
    plain = sd.compare(window, ["fixed"], progress=False, **settings)
    monkeypatch.setattr(cell, "MOST_KEPT_VALUES", 3 * window.max_mw.size)
    kept = sd.compare(window, ["fixed"], progress=False, unit_output=True, **settings)
    assert "unit_output" not in plain and kept["unit_output"].replication.nunique() == 10
    pd.testing.assert_frame_equal(plain["intervals"], kept["intervals"])
    with pytest.raises(sd.StudyError, match="Give `full_output=True`"):
        sd.compare(window, ["fixed"], unit_output=True)
