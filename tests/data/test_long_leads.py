"""At a long lead, scenarios reach the plants' limits. Their total error must survive that."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import scenario_dispatch as sd
from scenario_dispatch.data.error_range import within_range
from support.references import regret

DAY = "2020-07-08"


@pytest.fixture(scope="module")
def free_network():
    """RTS-GMLC with lines that never bind."""
    system = sd.read_system(network="dc")
    return replace(system, lines=replace(system.lines, rating_mw=1000 * system.lines.rating_mw))


def regret_of(system, wind, model, strategy, **options):
    window = sd.make_window(system, wind, DAY, 1, **options)
    size = 5 if strategy == "tail" else None
    return regret(window, sd.make_error_model(window, model), strategy, size)


@pytest.mark.parametrize(
    ("lead", "model", "strategy"),
    [
        *product([1, 12, 48], ["fixed", "conditional"], ["tail"]),
        pytest.param(1, "fixed", "dense", marks=pytest.mark.long),
        pytest.param(48, "conditional", "dense", marks=pytest.mark.long),
    ],
)
def test_lines_that_never_bind_leave_the_copper_plates_regret(
    rts, free_network, lead, model, strategy
):
    plate, network = (
        regret_of(system, rts[1], model, strategy, lead_intervals=lead)
        for system in (rts[0], free_network)
    )
    assert network == pytest.approx(plate, rel=0.02)
    if (lead, model, strategy) == (48, "fixed", "tail"):
        assert plate == pytest.approx(154_142, abs=1)


@pytest.mark.parametrize("other", ["solar", "load"])
def test_the_same_holds_with_uncertain_solar_or_load(rts, free_network, other):
    options = {"lead_intervals": 48, "uncertain": ["wind", other], "solar": sd.read_solar()}
    plate, network = (
        regret_of(system, rts[1], "fixed", "tail", **options) for system in (rts[0], free_network)
    )
    assert network == pytest.approx(plate, rel=0.02)


def test_tail_stays_near_dense_where_wind_or_solar_has_little_to_lose(rts):
    options = {"lead_intervals": 48, "uncertain": ["wind", "solar"], "solar": sd.read_solar()}
    tail, dense = (regret_of(*rts, "fixed", name, **options) for name in ("tail", "dense"))
    assert tail == pytest.approx(dense, rel=0.02)


@pytest.mark.parametrize("seed", range(5))
def test_errors_keep_their_total_and_their_limits(seed):
    rng = np.random.default_rng(seed)
    quantity = np.array(["wind"] * 3 + ["solar"] * 2 + ["load"])
    low_mw, high_mw = -rng.uniform(0, 100, 6) * (rng.random(6) > 0.3), rng.uniform(0, 100, 6)
    errors_mw = 60 * rng.standard_t(2, (4, 200, 6))
    moved_mw = within_range(errors_mw, low_mw, high_mw, quantity)
    assert ((low_mw - 1e-9 <= moved_mw) & (moved_mw <= high_mw + 1e-9)).all()

    member = 1.0 * (quantity[:, None] == np.array(["wind", "solar", "load"]))
    given_mw, low, high = errors_mw @ member, low_mw @ member, high_mw @ member
    fits = ((low <= given_mw) & (given_mw <= high)).all(axis=-1)
    np.testing.assert_allclose((moved_mw @ member)[fits], given_mw[fits], atol=1e-9)
    short = (given_mw <= high).all(axis=-1)
    total_mw = np.maximum(given_mw.sum(axis=-1), low.sum())
    np.testing.assert_allclose(moved_mw.sum(axis=-1)[short], total_mw[short], atol=1e-9)
    assert 0 < fits.sum() < short.sum()


def test_an_infinite_error_empties_its_own_plant_alone():
    limits_mw = np.array([-10.0, -50]), np.array([90.0, 50])
    moved_mw = within_range(np.array([[-np.inf, -5], [-30, -5]]), *limits_mw, np.full(2, "wind"))
    assert moved_mw.tolist() == [[-10, -5], [-10, -25]]


def test_a_strategy_for_wind_alone_takes_the_load_as_forecast(rts):
    window = sd.make_window(*rts, DAY, 1, uncertain=["wind", "load"])
    model = sd.make_error_model(window, "fixed")
    run = sd.simulate(window, model, lambda interval, rng: sd.Scenarios([-1e4], [1]))
    np.testing.assert_allclose(run.dispatch_mw, window.total_load_forecast_mw)


def test_a_wind_forecast_below_zero_does_not_become_load(rts):
    window = sd.make_window(*rts, DAY, 1, uncertain=["wind", "load"])

    def forecast_of(wind_mw):
        return lambda history: lambda past, time: {"wind": wind_mw, "load": [5000, 5000]}

    margin = sd.make_strategy("margin")
    for wind_mw in ([0, 0], [-900, 200, 300]):
        run = sd.simulate(window, forecast_of(wind_mw), margin)
        np.testing.assert_allclose(run.dispatch_mw, 5000)
