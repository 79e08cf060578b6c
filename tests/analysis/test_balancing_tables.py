"""The parts of regret and the worth of batteries, on made-up days."""

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd
from scenario_dispatch.analysis.battery_worth import battery_equivalents, battery_savings
from scenario_dispatch.analysis.frames import with_cells
from scenario_dispatch.analysis.regret_split import split_regret
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.figures.balancing import saving_against_power
from scenario_dispatch.workflow.settings.plan import plan_studies

DAYS = 28
NOISE = np.random.default_rng(0).normal(0, 20, DAYS)
NOISE -= NOISE.mean()


def results_of(cost_by_model, **measures):
    frames = [
        pd.DataFrame(
            {
                "week": "w",
                "day": pd.date_range("2020-01-01", periods=DAYS).astype(str),
                "error_model": model,
                "strategy": "tail",
                "scenarios": 5,
                "replication": None,
                "total_cost": cost,
                "regret": cost,
                "unserved_mwh": 0.0,
                "loss_of_load_intervals": 0,
                "co2_tonnes": np.nan,
                "available_wind_mwh": 50.0,
            }
            | measures
        )
        for model, cost in cost_by_model.items()
    ]
    return Results(with_cells(pd.concat(frames)))


def test_a_batterys_saving_has_the_gaps_of_both_its_schedules():
    variants = pd.DataFrame({"sweep": "a", "variant": ["a", "b"], "power_mw": [0, 9]})
    results = {
        name: results_of({"fixed": 50.0}, mip_gap_dollars=gap) for name, gap in (("a", 1), ("b", 2))
    }
    assert battery_savings(variants, results).mip_gap_dollars[1] == 3 * DAYS


def test_each_part_of_regret_is_measured_from_perfect_foresight():
    daily = {"unserved_mwh": 3.0, "excess_mwh": 2.0, "spill_mwh": 50.0, "reserve_cost": 7.0}
    perfect = pd.DataFrame([dict.fromkeys(daily, 1.0)] * DAYS)
    results = results_of({"fixed": 5000.0}, **daily)
    row = split_regret(results, perfect, sd.Costs(wind=1, spill=3, reserve=1)).iloc[0]
    parts = row[["unserved", "excess", "other", "fuel"]].to_numpy(float) / DAYS
    np.testing.assert_allclose(parts, [2000, 100, 49 * 2 + 6, 5000 - 2204])


def sweep_of(conditional_cost):
    """The battery saves $10 a day for each MW."""
    sizes_mw = {"large": 80, "none": 0, "small": 20}
    variants = pd.DataFrame(
        {"sweep": "none", "wind": "made up", "variant": name, "power_mw": mw}
        for name, mw in sizes_mw.items()
    )
    results = {name: results_of({"fixed": 1000.0 - 10 * mw}) for name, mw in sizes_mw.items()}
    results["none"] = results_of({"fixed": 1000.0, "conditional": conditional_cost + NOISE})
    return battery_savings(variants, results), battery_equivalents(variants, results)


def test_the_equivalent_power_is_interpolated_with_its_interval():
    savings, equivalents = sweep_of(650.0)
    assert list(savings.power_mw) == [0, 20, 80]
    np.testing.assert_allclose(savings.saving, [0, 200 * DAYS, 800 * DAYS])
    (row,) = equivalents.itertuples()
    assert (row.error_model, row.equivalent_mw) == ("conditional", pytest.approx(35))
    ends_mw = np.array([row.paired_low, row.paired_high]) / DAYS / 10
    assert ends_mw[0] < 35 < ends_mw[1]
    np.testing.assert_allclose([row.equivalent_low_mw, row.equivalent_high_mw], ends_mw)
    (ax,) = saving_against_power(with_cells(savings), equivalents).axes
    assert [text.get_text() for text in ax.texts] == ["35 MW"]


@pytest.mark.parametrize(("cost", "expected_mw"), [(100.0, np.nan), (1200.0, 0.0)])
def test_no_power_is_extrapolated(cost, expected_mw):
    np.testing.assert_equal(sweep_of(cost)[1].equivalent_mw[0], expected_mw)


def test_only_variants_that_differ_in_their_batteries_alone_form_a_sweep():
    def added(mw):
        return {"balancing": {"batteries": {"b": {"power_mw": mw, "energy_mwh": 9}}}}

    variants = {"a": added(5), "b": added(7) | {"error_models": ["empirical"]}}
    variants["c"] = added(9) | {"days": 1}
    study = plan_studies({"variants": variants}, check=False)["default"]
    found = [(one.variant, one.power_mw) for one in study.battery_sweeps]
    assert found == [("(base)", 0), ("a", 5), ("b", 7)]
