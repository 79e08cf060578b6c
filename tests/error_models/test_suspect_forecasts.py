"""A forecast that is not what it claims is refused, and a merely bad one is priced."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd
from support.forecast_files import HOURS, SYSTEM, WIND_MW, WINDOW, window_at
from support.systems import START, UNBALANCED, simulate, wind_of

NOISE_MW = np.random.default_rng(0).normal(0, 3, len(HOURS))
GOOD = pd.Series(WIND_MW + NOISE_MW, HOURS).clip(0, 500)
BAND = pd.DataFrame({"q10": GOOD - 20, "q50": GOOD, "q90": GOOD + 20})


def regret(forecast, window=WINDOW, **options):
    table = sd.compare(window, {"mine": forecast}, progress=False, balancing=UNBALANCED, **options)
    return table.regret[0]


@pytest.mark.parametrize(
    ("forecast", "message"),
    [
        (BAND / 500, "`capacity_mw`, which is 1 for values per unit"),
        (BAND / 4, "set its `unit`"),
        (BAND.shift(freq="8h"), "moved 8 h earlier.*`time_zone`"),
        ({"data": BAND.shift(freq="8h"), "known_hours_ahead": 24}, "moved 8 h earlier"),
        (BAND.shift(freq="-1h"), "moved 1 h later"),
        (BAND.set_axis(["q90", "q50", "q10"], axis=1), "cross in 24 of the 24 .* exceedance"),
        (BAND.set_axis(["q50", "q10", "q90"], axis=1), "cross in 24 of the 24"),
        ({"data": BAND, "quantiles": {0.9: "q90"}}, "only the 90% quantile"),
        ({"data": BAND, "known_hours_ahead": "soon"}, "must be a number of hours"),
    ],
)
def test_it_is_refused_with_its_cause(forecast, message):
    with pytest.raises(sd.StudyError, match=message):
        regret(forecast)


@pytest.mark.parametrize(
    "forecast",
    [
        GOOD * 0,
        GOOD * 0 + 450,
        GOOD * 0.5,
        GOOD.sample(frac=1, random_state=0).set_axis(HOURS),
        GOOD.shift(freq="24h"),
        pd.Series(WIND_MW, HOURS).shift(freq="1h"),
        {"data": GOOD.shift(freq="8h"), "known_hours_ahead": 7},
        {"data": GOOD / 4, "unit": "MW"},
    ],
)
def test_a_merely_bad_forecast_gets_its_high_price(forecast):
    assert regret(forecast) > 1.2 * regret(GOOD)


def test_a_setting_mends_the_unit():
    assert regret({"data": BAND / 500, "capacity_mw": 1}) == pytest.approx(regret(BAND))


def test_a_lone_median_is_a_point_forecast():
    assert regret({"data": BAND, "quantiles": {0.5: "q50"}}) == regret(GOOD) > 0


def test_two_levels_of_headings_read_like_one():
    levels = pd.concat({"wind": BAND.set_axis([0.1, 0.5, 0.9], axis=1)}, axis=1)
    forms = [levels, *({"data": levels, "quantiles": pattern} for pattern in ("*", "wind*"))]
    assert {regret(form) for form in forms} == {regret(BAND)}


def back_test(times):
    """Persistence, from each hour for the next six."""
    return pd.concat(
        pd.DataFrame({**times(pd.Timedelta(hours=k)), "mw": WIND_MW}) for k in range(1, 7)
    )


@pytest.mark.parametrize("past_the_hour", ["0min", "20min"])
def test_a_cutoff_counts_from_the_end_of_the_last_interval_that_it_saw(past_the_hour):
    frame = back_test(
        lambda ahead: {"cutoff": HOURS + pd.Timedelta(past_the_hour), "ds": HOURS + ahead}
    )
    assert regret(frame, window_at(3)) == pytest.approx(regret("empirical", window_at(3)))


@pytest.mark.parametrize(
    ("times", "message"),
    [
        (lambda ahead: {"origin": HOURS, "ds": HOURS + ahead}, "rename it `cutoff`"),
        (lambda ahead: {"issued": HOURS, "horizon_steps": ahead.seconds // 3600}, "counts steps"),
        (
            lambda ahead: {
                "issued": pd.date_range(HOURS[0], periods=len(HOURS), freq="15min"),
                "horizon": ahead.seconds // 3600,
            },
            "may count steps",
        ),
    ],
)
def test_a_heading_that_could_mean_two_times_is_refused(times, message):
    with pytest.raises(sd.StudyError, match=message):
        regret(back_test(times))


@pytest.mark.parametrize("has_column", [True, False])
@pytest.mark.parametrize(("lead", "delay"), [(1, 1), (4, 1), (2, 3)])
def test_a_measured_covariate_shows_as_far_as_it_was_published(has_column, lead, delay):
    mast = pd.DataFrame({"time": HOURS, "speed": np.arange(len(HOURS))})
    if has_column:
        keys = {"data": mast.assign(published=HOURS + pd.Timedelta(hours=delay))}
    else:
        keys = {"data": mast, "known_hours_ahead": -delay}
    ages = []

    def fit(history):
        def forecast(past, time, known):
            assert np.isnan(known["speed"])
            ages.append(HOURS.get_loc(time) - past["speed"].dropna().iloc[-1])
            return [200, 400]

        return forecast

    regret({"fit": fit, "covariates": {"speed": keys | {"column": "speed"}}}, window_at(lead))
    assert ages == [lead - 1 + delay] * 24


def test_point_decides_on_the_files_point_or_else_on_the_median():
    def trusting(forecast):
        errors_mw = forecast[WINDOW.time].to_numpy() - WINDOW.forecast_mw[:, 0]
        model = sd.make_error_model(WINDOW, "fixed")
        ours, best = (
            simulate(WINDOW, model, strategy).total_cost
            for strategy in (
                lambda interval, rng: sd.Scenarios(errors_mw[[interval.index]], np.ones(1)),
                sd.make_strategy("perfect"),
            )
        )
        return pytest.approx(ours - best, abs=0.01)

    assert regret(GOOD + 30, strategy="point") == trusting(GOOD + 30)  # with its bias
    assert regret(BAND.assign(q90=GOOD + 90), strategy="point") == trusting(GOOD)


def test_the_dependence_among_series_owes_nothing_to_the_window_or_what_follows():
    load = replace(SYSTEM.load, values_mw=600 + NOISE_MW[:, None])
    models = []
    for later_mw in (WIND_MW[200:], WIND_MW[200:][::-1]):
        wind = wind_of(np.append(WIND_MW[:200], later_mw), [500])
        window = sd.make_window(
            replace(SYSTEM, load=load), wind, START + 8, 1, uncertain=["wind", "load"]
        )
        models.append(sd.make_error_model(window, "empirical"))
    np.testing.assert_array_equal(models[0].factor_mw, models[1].factor_mw)
    assert models[0].df == models[1].df


def test_margin_is_refused_where_no_earlier_day_shows_its_quantile(rts):
    window = sd.make_window(*rts, "2020-01-01", 1)
    model = sd.make_error_model(window, "fixed")
    with pytest.raises(sd.StudyError, match=r"Start a day later.*`margin.quantile`"):
        sd.simulate(window, model, sd.make_strategy("margin"))
    assert sd.simulate(window, model, sd.make_strategy("margin", quantile=0.03)).total_cost > 0


@pytest.mark.parametrize("options", [{"scenarios": 10**8}, {"replications": 10**9}])
def test_the_library_has_the_limits_of_a_config(options):
    with pytest.raises(sd.StudyError, match="from 1 to 1,000"):
        regret("empirical", strategy="mc", **options)
