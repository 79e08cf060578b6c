"""The laws of a forecast that is priced through the commitment."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd
from scenario_dispatch.commitment import deciding
from scenario_dispatch.commitment.deciding import CellChoice, schedules_of
from scenario_dispatch.commitment.paths import GRAIN_MW, real_path
from scenario_dispatch.commitment.scenario_paths import ScenarioPaths
from scenario_dispatch.data.profiles import Profiles, Solar
from scenario_dispatch.error_models.given import GivenForecast
from scenario_dispatch.strategies.base import streams_of
from scenario_dispatch.strategies.cells import Cell
from scenario_dispatch.strategies.registry import STRATEGIES
from support.commitments import task_of, windy_grid
from support.systems import START, series

DAYS, FIRST = 24, 21  # of the data, and the window's first
HOURS = pd.date_range(str(START), periods=24 * DAYS, freq="h")
DECISION = 24 * FIRST - 12  # the first hour that the first day's decision does not know
ALL = ("wind", "solar", "load")


def window_of(days=2, minutes=60, network=False, uncertain=("wind",), change_from=None):
    """From the hour `change_from`, every uncertain series is another."""
    system, wind = windy_grid(DAYS, minutes, network)
    hours = np.arange(DAYS * 1440 // minutes) * minutes / 60
    sun_mw = 40 * np.sin(2 * np.pi * (hours - 6) / 24).clip(0) * (1.1 + np.sin(hours / 7) / 3)
    sun = Profiles.of(
        series(sun_mw, minutes), "the sun", np.array(["s"]), np.array([60.0]), "solar"
    )

    def changed(one, quantity):
        if change_from is None or quantity not in uncertain:
            return one
        return replace(
            one, values_mw=one.values_mw * np.where(hours >= change_from, 0.6, 1)[:, None]
        )

    return sd.make_window(
        replace(system, load=changed(system.load, "load")),
        replace(wind, output=changed(wind.output, "wind")),
        START + FIRST,
        days,
        uncertain=uncertain,
        solar=Solar(replace(sun, output=changed(sun.output, "solar")), np.array([int(network)])),
    )


def hourly_wind(window):
    return pd.Series(window.wind.hourly().output.values_mw.sum(axis=1), HOURS)


def archive(window, reach_hours, issued_at=11):
    """An issue on each day, with errors that grow with the horizon."""
    wind_mw, rng, rows = hourly_wind(window), np.random.default_rng(0), []
    for issued in HOURS[issued_at::24]:
        for time in HOURS[(issued < HOURS) & (issued + pd.Timedelta(hours=reach_hours) >= HOURS)]:
            error_mw = rng.normal(0, (time - issued) / pd.Timedelta(hours=2))
            rows.append((issued, time, np.clip(wind_mw[time] + error_mw, 0, 250)))
    return pd.DataFrame(rows, columns=["issued", "time", "mw"])


def fit_latest(history):
    spread_mw = history.wind.diff(history.attrs["lead_intervals"]).std()
    return lambda past, time: past.wind.iloc[-1] + spread_mw * np.array([-1, 0, 1])


@pytest.fixture
def paths_of(monkeypatch):
    """Each day's paths of a cell. No MIP is solved."""
    monkeypatch.setattr(deciding, "commit", lambda task, of, _: [*map(of, range(task.window.days))])
    monkeypatch.setattr(deciding, "_having_seen", lambda paths, *_: paths)

    def paths(window, forecast, strategy="tail", size=5, options=None, **settings):
        task = task_of(window, **settings)
        ahead = GivenForecast("a", forecast, 20, None).ahead(window, task.settings.decided_at_hour)
        choice = CellChoice(
            Cell("a", strategy, size), ahead, options or {}, streams_of("a", 0, None)
        )
        return schedules_of(task, choice)[0][None]

    return paths


def are_same(first, second):
    return all(np.array_equal(vars(first)[name], values) for name, values in vars(second).items())


def priced(window, forecasts, **options):
    options = {"history_days": 20, "replications": 1, "progress": False} | options
    return sd.compare(window, forecasts, decision="commitment", **options).set_index("error_model")


@pytest.mark.parametrize(("minutes", "strategy"), [(60, "tail"), (20, "mc"), (60, "point")])
def test_an_exact_forecast_has_no_regret_and_persistence_has_some(minutes, strategy):
    window = window_of(minutes=minutes)
    exact = {"data": hourly_wind(window), "known_hours_ahead": 48}
    table = priced(window, {"exact": exact, "plain": "empirical"}, strategy=strategy, scenarios=3)
    assert (table.regret["exact"], table.crps_mw["exact"]) == pytest.approx((0, 0), abs=1e-6)
    assert table.stand_in_hours.to_dict() == {"exact": 0, "plain": 12}
    assert table.regret["plain"] > 500 + table.mip_gap_dollars.sum()


def test_exact_forecasts_of_wind_solar_and_load_give_the_real_path(paths_of):
    window, real = window_of(uncertain=ALL), {}
    for quantity in ALL:
        real[quantity] = pd.Series(window.actual(quantity).series.values_mw.sum(axis=1), HOURS)

    def fit(history):
        return lambda past, time: {name: [values[time]] * 2 for name, values in real.items()}

    first = paths_of(window, fit)[0]
    truth = real_path(window)(0)
    np.testing.assert_allclose(first.load_mw, truth.load_mw[[0] * len(first.weights)], atol=0.01)
    np.testing.assert_allclose(first.available_mw[0], truth.available_mw[0], atol=0.01)


@pytest.mark.parametrize("network", [False, True])
@pytest.mark.parametrize("forecast", ["fixed", "conditional", "empirical", fit_latest])
def test_no_forecast_sees_what_comes_after_the_decision(paths_of, forecast, network):
    options = {"days": 3, "minutes": 30, "network": network, "uncertain": ALL}
    real = paths_of(window_of(**options), forecast)
    for day in (0, 1):
        changed = paths_of(window_of(**options, change_from=DECISION + 24 * day), forecast)
        assert are_same(real[day], changed[day]) and not are_same(real[day + 1], changed[day + 1])
    sooner = paths_of(window_of(**options, change_from=DECISION - 0.5), forecast)
    assert not are_same(real[0], sooner[0])


@pytest.mark.parametrize("strategy", [*STRATEGIES, "point"])
def test_every_strategy_gives_paths_by_rank_that_see_nothing_later(paths_of, strategy):
    options = {"network": True, "uncertain": ALL}
    real, changed = (
        paths_of(window_of(**options, change_from=hour), fit_latest, strategy, 4)[0]
        for hour in (None, DECISION)
    )
    assert are_same(real, changed)
    assert len(real.weights) == (1 if strategy == "point" else 4) and real.hours == 36
    supply_mw = real.available_mw.sum(axis=2) - real.load_mw.sum(axis=2)
    # Neighbours may change places where a quantity is cut at its limit.
    assert (supply_mw[0] <= supply_mw[-1]).all()


def test_later_wind_changes_no_schedule_of_that_day():
    def on(change_from):
        window = window_of(change_from=change_from)
        ahead = GivenForecast("a", "fixed", 20, None).ahead(window, 12)
        choice = CellChoice(Cell("a", "mc", 3), ahead, {}, streams_of("a", 0, None))
        return schedules_of(task_of(window), choice)[0][None].on

    real, changed = on(None), on(DECISION)
    assert (real[:24] == changed[:24]).all() and (real[24:] != changed[24:]).any()


def test_a_path_keeps_one_level_through_the_day(paths_of):
    def fit(history):
        return lambda past, time: sd.Quantiles([0.1, 0.9], [100 + time.hour, 110 + time.hour])

    days = paths_of(window_of(uncertain=["wind"]), fit, "mc", 3)
    known_mw = window_of().solar_mw[:, 0]
    first_mw = days[0].available_mw[..., 0] - known_mw[:36] - np.arange(36) % 24
    second_mw = days[1].available_mw[..., 0] - known_mw[24:] - np.arange(24)
    assert np.ptp(first_mw, axis=1).max() < 0.01 and np.ptp(second_mw, axis=1).max() < 0.01
    assert np.abs(first_mw[:, 0] - second_mw[:, 0]).min() > 0.01


def test_a_function_is_fitted_for_each_lead_and_sees_the_past_up_to_the_decision(paths_of):
    calls = []

    def fit(history):
        def forecast(past, time):
            calls.append((history.attrs["lead_intervals"], history.index[-1], past.index[-1], time))
            return [100.0, 140.0]

        return forecast

    paths_of(window_of(minutes=15), fit, decided_at_hour=9)
    assert {lead for lead, *_ in calls} == set(range(16, 52))
    for lead, last_fitted, last_known, time in calls:
        assert last_known.hour == 8 and time - last_known == pd.Timedelta(hours=lead)
        assert last_fitted <= HOURS[24 * FIRST - 16]


@pytest.mark.parametrize("reach_hours", [36, 40, 60])
def test_an_archive_gives_what_was_issued_in_time_and_its_last_wind_stands_in(
    paths_of, reach_hours
):
    window = window_of()
    in_time = archive(window, reach_hours)
    late = archive(window, 60, issued_at=13).assign(mw=lambda rows: 0.9 * rows.mw)
    late = late[late.issued == HOURS[DECISION + 1]]
    path = paths_of(window, pd.concat([in_time, late]), "point")[0]
    wind_mw = path.available_mw[0, :, 0] - window.solar_mw[:36, 0]
    issue_mw = in_time[in_time.issued == HOURS[DECISION - 1]].mw.to_numpy()[12:48]
    assert path.stand_in_hours == 36 - len(issue_mw)
    np.testing.assert_allclose(
        wind_mw, np.pad(issue_mw, (0, 36 - len(issue_mw)), "edge"), atol=0.01
    )


def quarter_hours(window):
    time = pd.date_range(str(START), periods=96 * DAYS, freq="15min")
    return pd.Series(window.wind.output.values_mw[:, 0], time)


def test_each_value_within_an_hour_may_have_its_own_time_of_issue(paths_of):
    window = window_of(minutes=15)
    wind_mw = quarter_hours(window)
    issued = wind_mw.index - pd.Timedelta(hours=40.5)
    rows = pd.DataFrame({"issued": issued, "time": wind_mw.index, "mw": wind_mw.to_numpy()})
    path = paths_of(window, rows, "point")[0]
    assert path.stand_in_hours == 8  # half of the hour from 04:00 comes too late
    truth_mw = real_path(window)(0).available_mw
    np.testing.assert_allclose(path.available_mw[:, :28], truth_mw[:, :28], atol=0.01)


@pytest.mark.parametrize(("hours_late", "last_hour"), [(0, 11), (0.25, 11), (0.5, 10), (1.5, 9)])
def test_an_hour_of_a_measurement_is_known_once_all_of_it_is(paths_of, hours_late, last_hour):
    seen = set()

    def fit(history):
        def forecast(past, time, known):
            seen.add(past.meter.last_valid_index().hour)
            return [100.0, 140.0]

        return forecast

    window = window_of(days=1, minutes=15)
    meter = {"data": quarter_hours(window), "known_hours_ahead": -hours_late}
    paths_of(window, {"fit": fit, "covariates": {"meter": meter}})
    assert seen == {last_hour}


def test_the_look_aheads_night_is_judged_from_before_the_decision(paths_of):
    window = window_of(days=3, uncertain=["solar"])
    real_mw = window.solar.output.values_mw
    forecast = pd.Series(real_mw[:, 0] * (1 + np.sin(np.arange(len(HOURS))) / 5), HOURS)

    def second_days_paths(sun_mw):
        sun = replace(window.solar, output=replace(window.solar.output, values_mw=sun_mw))
        changed = sd.make_window(
            window.system, window.wind, START + FIRST, 3, uncertain=["solar"], solar=Solar(sun, [0])
        )
        given = {"data": forecast, "known_hours_ahead": 48}
        return paths_of(changed, given, decided_at_hour=24)[1]

    brighter_mw = real_mw + 9.0 * (np.arange(len(HOURS)) >= 24 * (FIRST + 1))[:, None]
    assert are_same(second_days_paths(real_mw), second_days_paths(brighter_mw))


def test_solar_and_load_repeat_the_last_known_day(paths_of):
    window = window_of(uncertain=["solar", "load"])
    path = paths_of(window, "fixed", "point")[0]
    # The morning is known of the day before, and the afternoon only of the day before that.
    rows = (DECISION - 12 + np.arange(36) % 24) - 24 * (np.arange(36) % 24 >= 12)
    np.testing.assert_allclose(path.load_mw[0], window.system.load.values_mw[rows], atol=0.01)
    sun_mw = path.available_mw[0] - window.wind_mw[:36]
    np.testing.assert_allclose(sun_mw, window.solar.output.values_mw[rows], atol=0.01)


def test_a_forecast_that_comes_too_late_is_refused():
    window = window_of()
    with pytest.raises(sd.StudyError, match=r"a: 2020-07-22 00:00 is decided at 2020-07-21 10:00"):
        priced(window, {"a": archive(window, 36)}, day_ahead={"decided_at_hour": 10})
    with pytest.raises(sd.StudyError, match=r"a.known_hours_ahead: .* set this to 35\."):
        priced(window, {"a": {"data": hourly_wind(window), "known_hours_ahead": 34}})
    with pytest.raises(sd.StudyError, match=r"00:00 is decided at 12:00 .* start on 2020-07-01"):
        priced(sd.make_window(*windy_grid(2), START, 1), "fixed")


def test_persistence_from_a_calm_noon_is_priced_and_a_forecast_per_unit_is_not(paths_of):
    system, wind = windy_grid(DAYS)
    calm_mw = wind.output.values_mw.copy()
    calm_mw[DECISION - 1] = 2
    calm = replace(wind, output=replace(wind.output, values_mw=calm_mw))
    window = sd.make_window(system, calm, START + FIRST, 1)
    assert paths_of(window, fit_latest, "point")[0].available_mw == pytest.approx(2)
    with pytest.raises(sd.StudyError, match="It must be in MW"):
        paths_of(window, lambda history: lambda past, time: [0.007, 0.009])


def test_scenarios_in_any_order_are_joined_by_rank():
    def shuffled(hours, rng):
        orders = [np.roll([0, 1, 2], t) for t in range(len(hours))]
        errors_mw, weights = np.array([[-9.0], [0.0], [9.0]]), np.array([1, 2, 5])
        return [sd.Scenarios(errors_mw[order], weights[order]) for order in orders]

    window = window_of()
    ahead = GivenForecast("a", "fixed", 20, None).ahead(window, 12)
    paths = ScenarioPaths(window, 12, ahead, sd.Costs()).of_day(0, shuffled, None)
    assert paths.weights * 8 == pytest.approx([1, 2, 5]) and paths.median == 2
    assert np.diff(paths.available_mw, axis=0) == pytest.approx(9, abs=2 * GRAIN_MW)


def test_weights_that_change_within_a_day_are_refused():
    def uneven(hours, rng):
        return [sd.Scenarios(np.array([[-9.0], [9.0]]), np.array([1, 1 + t])) for t in range(36)]

    window = window_of()
    ahead = GivenForecast("a", fit_latest, 20, None).ahead(window, 12)
    with pytest.raises(sd.StudyError, match="weights for 2020-07-22 01:00 differ from those for"):
        ScenarioPaths(window, 12, ahead, sd.Costs()).of_day(0, uneven, None)


def test_a_name_changes_no_cost():
    window = window_of(days=1)
    batteries = {"power_mw": 30, "energy_mwh": 90}, {"power_mw": 20, "energy_mwh": 30}
    first, second = (
        priced(
            window,
            {name: "empirical"},
            balancing={"batteries": dict(zip(names, batteries, strict=True))},
        )
        for name, names in (("a", "xy"), ("z", "yx"))
    )
    assert first.regret["a"] == second.regret["z"] != 0


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"costs": sd.Costs(reserve=2)}, "costs.reserve: with `decision: commitment`"),
        ({"balancing": {"fast_units": False}}, "balancing.fast_units: with `decision"),
        ({"day_ahead": {"forecast": "fixed"}}, "day_ahead.forecast: with `decision"),
        ({"day_ahead": {"gap": 2}}, "day_ahead.gap: "),
        ({"strategy": "dense"}, "strategy: with `decision"),
        ({"scenarios": 101}, "scenarios: with `decision: commitment`, .* at most 100"),
        ({"decision": "unit"}, "decision: must be"),
        ({"decision": "dispatch", "day_ahead": {"gap": 0.01}}, "day_ahead: is set, but"),
        ({"decision": "dispatch", "commitment": "day-ahead"}, "day_ahead.forecast: the system has"),
    ],
)
def test_compare_refuses_what_has_no_meaning(options, said):
    options = {"decision": "commitment", "balancing": {"fast_units": True}} | options
    window = window_of(days=1)
    roster = replace(window.system.roster, quick_units=np.array(["g3"]))
    with pytest.raises(sd.StudyError, match=said):
        sd.compare(
            replace(window, system=replace(window.system, roster=roster)), "fixed", **options
        )
