"""Uncertain load and solar."""

import gc
from dataclasses import replace
from types import FunctionType, ModuleType

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import scenario_dispatch as sd
from scenario_dispatch.strategies import base
from scenario_dispatch.strategies.base import Setup
from scenario_dispatch.strategies.registry import ENTRIES
from scenario_dispatch.workflow.settings.plan import plan_studies
from support.balancing import BOTH
from support.matpower_cases import DATA
from support.plans import planned
from support.references import cell_runs, fresh_solve, objective_per_hour, recording, regret
from support.system_files import edit, series_csv, write_system
from support.systems import START, random_case, simulate, system_of, wind_of
from support.workflow import SMALL, Project

ALL = ["wind", "solar", "load"]


def multiplied(series, factors):
    return replace(series, values_mw=series.values_mw * factors)


@pytest.fixture(scope="module")
def solar():
    return sd.read_solar()


@pytest.fixture(scope="module")
def hourly():
    """RTS-GMLC's wind and solar, and the system without and with its network."""
    systems = {n: sd.read_system(interval_minutes=60, network=n) for n in ("copper-plate", "dc")}
    return systems, sd.read_wind(interval_minutes=60), sd.read_solar(interval_minutes=60)


def with_uncertain_load(window):
    data = window.system, window.wind, START, 1
    both = sd.make_window(*data, uncertain=["wind", "load"], minimum_output=window.min_mw.any())
    return replace(both, uses_actual_values=window.uses_actual_values)


@pytest.mark.parametrize(
    ("uncertain", "lead", "expected"),
    [(["wind"], 1, 964_593), (["wind", "load"], 1, 4_451_916), (["load", "wind"], 2, 6_207_917)],
)
def test_deterministic_meets_the_reference(rts, uncertain, lead, expected):
    window = sd.make_window(*rts, "2020-07-08", uncertain=uncertain, lead_intervals=lead)
    model = sd.make_error_model(window, "fixed")
    assert regret(window, model, "deterministic") == pytest.approx(expected, abs=1)


@pytest.mark.parametrize("module", ["monte_carlo", "importance", "tail", "sobol"])
@pytest.mark.parametrize("seed", range(4))
def test_highs_agrees_with_the_merit_order(seed, module):
    window, costs = random_case(seed)
    setup = Setup(window := with_uncertain_load(window), replace(costs, excess=60), 2 + seed)
    model = sd.make_error_model(window, "fixed")
    merit, simulator = cell_runs(setup, module, model, 2)
    highs, _ = cell_runs(setup, module, model, 2, "highs")
    for ours, theirs in zip(merit, highs, strict=True):
        gap = (ours.to_frame() - theirs.to_frame()).drop(columns="price_per_mwh")
        np.testing.assert_allclose(gap, 0, atol=1e-3)
    assert simulator.methods == {"merit order"}


@pytest.mark.parametrize(("seed", "reserve"), [(0, None), (1, 4)])
def test_the_network_equals_a_fresh_solve_with_every_line(seed, reserve):
    window, costs = random_case(seed, buses=5)
    window, costs = with_uncertain_load(window), replace(costs, reserve=reserve)
    strategy, seen = recording(sd.make_strategy("mc", 3))
    run = simulate(window, sd.make_error_model(window, "fixed"), strategy, costs)
    fresh = [fresh_solve(window, costs, asked) for asked in seen]
    np.testing.assert_allclose(objective_per_hour(run, window), fresh, rtol=1e-6)


def test_a_load_error_is_signed_and_settled_at_the_true_load():
    load_mw = 100 + 10 * (np.arange(24) % 2)
    system = system_of([(0, 0, 500, 500, 20)], [(0, 50)], load_mw)
    window = sd.make_window(system, None, START, 1, uncertain=["load"])
    model = sd.make_error_model(window, lambda history: lambda past, time: [104.0, 104.0])
    run = simulate(window, model, sd.make_strategy("tail", 3))
    assert model.at(1).quantile(0.5) == pytest.approx(-4)
    assert (run.unserved_mw[1], run.excess_mw[2]) == pytest.approx((6, 4))


def numbers_within(thing):
    found, seen, queue = [], set(), [thing]
    while queue:
        if id(one := queue.pop()) in seen or isinstance(one, type | ModuleType | FunctionType):
            continue
        seen.add(id(one))
        if isinstance(one, np.ndarray):
            found += [one.ravel()] * (one.dtype == float)
            queue.append(one.base)
        elif isinstance(one, float):
            found.append([one])
        else:
            queue += gc.get_referents(one)
    return np.abs(np.concatenate(found))


@pytest.mark.parametrize(
    ("network", "balancing"), [("copper-plate", None), ("dc", None), ("copper-plate", BOTH)]
)
def test_nothing_that_a_strategy_or_a_model_is_given_holds_the_truth(hourly, network, balancing):
    (systems, wind, solar), noon, checked = hourly, 12, []
    jitter = np.random.default_rng(0).uniform(0.99, 1, (2, len(wind.is_continuous), 1))
    system = replace(systems[network], load=multiplied(systems[network].load, jitter[0]))
    solar = replace(
        solar, plants=replace(solar.plants, output=multiplied(solar.plants.output, jitter[1]))
    )
    window = sd.make_window(system, wind, "2020-07-08", 1, uncertain=ALL, solar=solar)
    errors_mw = window.errors_mw[noon, window.quantity != "wind"]
    truth = [*errors_mw, *window.load_mw[noon], *window.solar_mw[noon]]
    truth = np.abs([*truth, window.total_load_mw[noon], window.solar_mw[noon].sum()])

    def check(*given):
        assert not np.isin(truth[truth > 0].round(8), numbers_within(given).round(8)).any()
        checked.append(True)

    def fit(history):
        check(history)

        def forecast(past, time):
            if time.hour == noon:
                check(past)
            return {name: [past[name].iloc[-1]] * 2 for name in past}

        return forecast

    def strategy(interval, rng):
        if interval.index == noon:
            check([getattr(interval, name) for name in dir(interval) if "__" not in name])
        return sd.Scenarios(interval.errors.quantile(0.1), [1])

    for model in (fit, sd.make_error_model(window, "conditional")):
        simulate(window, model, strategy, balancing=balancing)
    assert len(checked) == 4
    with pytest.raises(AssertionError):
        check(window)


@pytest.mark.parametrize("lead", [1, 3])
@pytest.mark.parametrize("model", ["conditional", "empirical"])
def test_no_decision_moves_before_the_lead_allows(hourly, model, lead):
    (systems, wind, solar), cut = hourly, 10
    changed = np.arange(len(wind.is_continuous)) >= wind.output.rows("2020-08-01", 1).start + cut

    def decisions(factor):
        system = replace(
            systems["copper-plate"], load=multiplied(systems["copper-plate"].load, factor)
        )
        sun = replace(
            solar, plants=replace(solar.plants, output=multiplied(solar.plants.output, factor))
        )
        options = {"uncertain": ALL, "solar": sun, "lead_intervals": lead}
        window = sd.make_window(system, wind, "2020-07-31", 2, **options)
        errors, names = sd.make_error_model(window, model), ("tail", "is", "margin", "historical")
        return np.array(
            [simulate(window, errors, sd.make_strategy(n, 5)).dispatch_mw for n in names]
        )

    real, other, known = decisions(1), decisions(1 - 0.2 * changed[:, None]), 24 + cut + lead
    np.testing.assert_array_equal(real[:, :known], other[:, :known])
    assert real[0, known] != other[0, known]


def persisting(history):
    name = history.columns[-1]
    return lambda past, time: {name: stats.norm(past[name].iloc[-1], 100)}


@pytest.mark.parametrize(
    ("network", "uncertain", "reserve", "model"),
    [
        ("copper-plate", ALL, None, "fixed"),
        ("copper-plate", ["solar"], 5, "conditional"),
        ("copper-plate", ["solar"], None, "empirical"),
        ("copper-plate", ["load"], None, "conditional"),
        ("copper-plate", ALL, 5, persisting),
        ("dc", ALL, None, "conditional"),
        ("dc", ["solar", "load"], 5, persisting),
    ],
)
def test_every_strategy_runs_and_none_beats_perfect(hourly, network, uncertain, reserve, model):
    systems, wind, solar = hourly
    window = sd.make_window(
        systems[network], wind, "2020-07-08", 1, uncertain=uncertain, solar=solar
    )
    errors, costs = (
        sd.make_error_model(
            window, model, **{"history_days": 60} if model == "conditional" else {}
        ),
        sd.Costs(reserve=reserve),
    )
    runs = {name: simulate(window, errors, sd.make_strategy(name, 3), costs) for name in ENTRIES}
    best = runs.pop("perfect")
    assert best.unserved_mw.max() < 1e-6
    assert best.total_cost < min(run.total_cost for run in runs.values())


@pytest.mark.parametrize("model", ["fixed", "conditional", "empirical"])
def test_with_all_three_uncertain_tail_nears_dense_and_the_night_has_no_solar_error(
    rts, solar, model
):
    window = sd.make_window(*rts, "2020-07-09", 2, uncertain=ALL, solar=solar)
    errors, rng = sd.make_error_model(window, model), np.random.default_rng(0)
    assert window.series == ("wind", "solar", "load")
    night, noon = (np.abs(errors.at(t).sample(999, rng)).mean(axis=0) for t in (12, 144))
    assert night[1] < 1e-6 and min(night[0], night[2], *noon) > 1
    assert not window.errors_mw[window.is_night, 1].any() and 0.3 < window.is_night.mean() < 0.5
    assert regret(window, errors, "tail") == pytest.approx(
        regret(window, errors, "dense", 256), 0.03
    )


def test_the_dependence_between_wind_and_load_is_fitted_and_kept_by_a_users_forecasts():
    steps_mw = stats.multivariate_t([0, 0], [[4, 4.8], [4.8, 9]], df=30, seed=0).rvs(288 * 31)
    wind_mw, load_mw = 5000 + steps_mw.cumsum(axis=0).T
    system = system_of([(0, 0, 9e3, 9e3, 20)], [(0, 1e4)], load_mw, minutes=5)
    window = sd.make_window(
        system, wind_of(wind_mw, [1e4], 5), "2020-07-31", 1, uncertain=["wind", "load"]
    )
    factor = sd.make_error_model(window, "fixed").factor_mw[0]
    np.testing.assert_allclose(factor @ factor.T, [[4, -4.8], [-4.8, 9]], rtol=0.06)

    def fit(history):
        return lambda past, time: {
            name: stats.norm(past[name].iloc[-1] + bias, 10)
            for name, bias in (("wind", 3), ("load", 1))
        }

    total = stats.norm(3 - 1, 10 * np.sqrt(2 - 2 * 0.8))
    ours_mw = sd.make_error_model(window, fit).at(5).quantile([0.025, 0.5]).sum(axis=1)
    assert ours_mw == pytest.approx(total.ppf([0.025, 0.5]), abs=0.5)


def test_the_conditional_model_learns_the_daily_shape():
    rng = np.random.default_rng(0)
    shape_mw = np.tile(rng.normal(0, 20, 288), 40)
    system = system_of(
        [(0, 0, 9e3, 9e3, 20)],
        [(0, 1)],
        3000 + shape_mw + rng.normal(0, 1, 288 * 40).cumsum(),
        minutes=5,
    )
    window = sd.make_window(system, None, START + 39, 1, uncertain=["load"])
    missed_mw = (
        sd.make_error_model(window, "conditional").total_location_mw - window.errors_mw[:, 0]
    )
    assert missed_mw.std() < 1.3 and window.errors_mw.std() > 25


def test_a_strategy_for_wind_alone_runs_with_a_warning(caplog):
    base._warn_of_wind_alone.cache_clear()  # it warns once in a process
    window = with_uncertain_load(random_case(0)[0])
    model = sd.make_error_model(window, "fixed")
    ours = simulate(
        window, model, lambda interval, rng: sd.Scenarios(0 * interval.forecast_mw, [1])
    )
    assert ours.total_cost == simulate(window, model, sd.make_strategy("deterministic")).total_cost
    assert caplog.text.count("for the wind alone") == 1


def test_what_is_lacking_or_constant_is_refused(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_system("grid", plants=())
    with pytest.raises(sd.StudyError, match=r"has no wind plant.*leave wind out of `uncertain`"):
        plan_studies(SMALL)
    edit("grid/SourceData/gen.csv", "PV,Solar PV", "STORAGE,Storage")
    with pytest.raises(sd.StudyError, match="has no solar plant"):
        planned(SMALL | {"uncertain": ["solar"]})
    (tmp_path / "grid/timeseries_data_files/Load.csv").write_text(
        series_csv({"A": [5] * 240, "B": [9] * 240})
    )
    with pytest.raises(sd.StudyError, match="names load, but the load is always 14 MW"):
        planned(SMALL | {"uncertain": ["load"]})


def test_a_matpower_case_keeps_its_solar():
    solar = sd.read_solar(DATA / "case_ACTIVSg2000.m", interval_minutes=60)
    inventory = sd.read_system(DATA / "case_ACTIVSg2000.m", interval_minutes=60).inventory
    left_out_mw = inventory.capacity_mw[np.char.endswith(inventory.taken_as, "no series for it")]
    np.testing.assert_array_equal(solar.plants.capacity_mw, left_out_mw)
    assert 0.15 < solar.plants.output.values_mw.sum(axis=1).mean() / left_out_mw.sum() < 0.35


@pytest.mark.long
def test_metered_solar_alone_runs_on_a_network_without_wind(tmp_path):
    solar = {
        "path": "sun.csv",
        "capacity_mw": 1000,
        "plants": {"roof": {"bus": 2, "capacity_mw": 10}},
    }
    settings = {"uncertain": ["solar"], "solar": solar, "wind": {"year": 2020}, "network": "dc"}
    settings |= {"strategies": ["tail"], "baselines": ["margin"], "weeks": ["2020-07-09"]}
    project = Project(tmp_path, SMALL | settings, plants=())
    time = pd.date_range("2020-07-01", periods=240, freq="h")
    clear = np.sin((time.hour.to_numpy() - 6) * np.pi / 12).clip(0).round(6)
    sun = pd.Series(clear * np.random.default_rng(0).uniform(500, 900, 240), time, name="MW")
    sun.to_csv(tmp_path / "sun.csv", index_label="time")
    assert "Warning" not in (project.run())
    series = project.table("series")
    np.testing.assert_allclose(series.solar_mw, sun["2020-07-09"] * 50 / 1000)
    np.testing.assert_allclose(series.solar_forecast_mw[1:], series.solar_mw[:-1])
    page = (tmp_path / "results/default/report.html").read_text("utf-8")
    assert "The solar is metered, from sun.csv" in page and not series.wind_mw.any()


def test_solar_that_is_given_by_itself_leaves_the_units(rts):
    system, solar = sd.read_system(renewable_series=True), sd.read_solar()
    as_units = sd.make_window(system, rts[1], "2020-07-08", 1)
    apart = sd.make_window(system, rts[1], "2020-07-08", 1, solar=solar)
    assert len(apart.system.units.name) == len(system.units.name) - len(solar.plants.name)
    total_mw = apart.max_mw.sum(axis=1) + apart.solar_mw.sum(axis=1)
    assert total_mw == pytest.approx(as_units.max_mw.sum(axis=1))
