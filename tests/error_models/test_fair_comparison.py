"""Every forecast gets the same treatment at breaks, and none can read the future in the past."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import scenario_dispatch as sd
from support.references import regret
from support.site_files import gusts
from support.systems import START, system_of, wind_of

WEEK = pd.Timedelta(days=7)


def copy_of(fixed):
    location_mw, scale_mw = fixed.total_location_mw[0], fixed.total_scale_mw[0]
    return lambda history: (
        lambda past, time: stats.t(fixed.df, past.wind.iloc[-1] + location_mw, scale_mw)
    )


def as_series(wind):
    time = wind.output.time(slice(0, len(wind.output.values_mw)))
    return pd.Series(wind.output.values_mw.sum(axis=1), pd.DatetimeIndex(time))


@pytest.mark.parametrize(
    ("day", "lead", "missing", "on_truth"),
    [
        ("2020-07-09", 12, [], 0),
        ("2020-03-01", 14, [], 14),
        ("2020-07-09", 48, ["2020-07-09 06:00", "2020-07-09 06:25"], 6 + 6),  # it is held
        ("2020-07-09", 48, ["2020-07-08 12:00", "2020-07-08 20:55"], 12),
        ("2020-07-09", 48, ["2020-07-08 21:00", "2020-07-08 22:05"], 14),
    ],
)
def test_a_python_copy_of_the_fixed_model_costs_the_same(rts, day, lead, missing, on_truth):
    system, wind = rts
    if missing:
        series = as_series(wind)["2020-07-01":"2020-07-31"].copy()
        series[slice(*missing)] = np.nan
        wind = sd.make_wind(system, series)
    window = sd.make_window(system, wind, day, 1, lead_intervals=lead)
    fixed = sd.make_error_model(window, "fixed")
    built_in, copied = (regret(window, model, "tail") for model in (fixed, copy_of(fixed)))
    assert copied == pytest.approx(built_in, rel=0.01, abs=0.01)
    assert built_in > 1e4 and window.uses_actual_values.sum() == on_truth


def test_a_window_with_over_a_twentieth_on_the_truth_is_refused(rts):
    window = sd.make_window(*rts, "2020-03-01", 1, lead_intervals=15)
    with pytest.raises(sd.StudyError, match=r"^weeks: 5\.2% .* first at 2020-03-01 00:00"):
        sd.compare(window, ["empirical"], progress=False)


def test_one_missing_value_voids_two_intervals_and_hardly_moves_the_regret(rts):
    whole = as_series(rts[1])["2020-06-01":"2020-07-20"]
    windows = [
        sd.make_window(rts[0], sd.make_wind(rts[0], series), "2020-07-08", 1, lead_intervals=48)
        for series in (whole, whole.mask(whole.index == "2020-07-08 00:30"))
    ]
    assert np.flatnonzero(windows[1].uses_actual_values).tolist() == [6, 54]
    before, after = (sd.compare(one, ["empirical"], progress=False).regret[0] for one in windows)
    assert after == pytest.approx(before, rel=0.01)


def replaying(period, quantity="wind"):
    """A forecast that repeats the step of a period ago, if it can see that."""

    def forecast(past, time):
        series = past[quantity]
        step_mw = series.get(time - period, np.nan) - series[series.index[-1] - period]
        spread_mw = 40 if np.isnan(step_mw) else 0
        return series.iloc[-1] + np.nan_to_num(step_mw) + np.array([-spread_mw, 0, spread_mw])

    return lambda history: forecast


@pytest.mark.parametrize("quantity", ["wind", "solar"])
def test_a_forecast_cannot_replay_the_february_days_that_march_repeats(rts, quantity):
    window = sd.make_window(*rts, "2020-03-04", 1, uncertain=[quantity], solar=sd.read_solar())
    replay = replaying(WEEK, quantity)

    def blind(history):
        return lambda past, time: past[quantity].iloc[-1] + np.array([-40, 0, 40])

    assert regret(window, replay, "tail") == pytest.approx(regret(window, blind, "tail"))


def test_a_strategy_cannot_replay_them_either(rts):
    window, seen = sd.make_window(*rts, "2020-02-29", 3), []

    def watching(interval, rng):
        past_mw = interval.past_wind_mw[:, 0]
        seen.append((np.isfinite(past_mw[-288:]).all(), np.isnan(past_mw[-7 * 288 :][:288]).all()))
        return sd.Scenarios([0], [1])

    sd.simulate(window, sd.make_error_model(window, "fixed"), watching)
    has_last_day, lacks_a_week_ago = np.array(seen).T
    assert has_last_day.all() and lacks_a_week_ago[288:].all()


def hidden_days(window):
    """Of each quantity: in `history`, and in the last `past`."""
    frames = []

    def fit(history):
        frames.append(history)

        def forecast(past, time):
            frames[1:] = [past]
            return past.wind.iloc[-1] + np.array([-40, 40])

        return forecast

    sd.make_error_model(window, fit)
    return [
        {name: sorted(set(mw.index[mw.isna()].strftime("%m-%d"))) for name, mw in frame.items()}
        for frame in frames
    ]


def test_only_the_days_that_are_still_to_be_repeated_are_hidden(rts):
    window = sd.make_window(*rts, "2020-03-05", 1, uncertain=["wind", "load"])
    assert hidden_days(window) == [{"wind": ["02-27", "02-28", "02-29"], "load": []}] * 2
    for day in ("2020-02-28", "2020-03-08"):
        assert hidden_days(sd.make_window(*rts, day, 1)) == [{"wind": []}] * 2


def test_a_real_leap_year_has_nothing_to_hide():
    system = sd.read_system(interval_minutes=60)
    hours = pd.date_range("2020-02-01", "2020-03-10", freq="h", inclusive="left")
    wind = sd.make_wind(system, pd.Series(gusts(len(hours), 0, 2000), hours))
    assert hidden_days(sd.make_window(system, wind, "2020-03-04", 1)) == [{"wind": []}] * 2


def test_the_28th_is_hidden_while_it_stands_in_for_29_february():
    system = sd.read_system(interval_minutes=60)
    hours = pd.date_range("2013-02-01", "2013-03-10", freq="h", inclusive="left")
    wind = sd.make_wind(system, pd.Series(gusts(len(hours), 0, 2000), hours), year=2013)
    window = sd.make_window(system, wind, "2020-02-28", 2)
    model = sd.make_error_model(window, replaying(pd.Timedelta(days=1)))
    width_mw = model.total.quantile(0.75) - model.total.quantile(0.25)
    np.testing.assert_allclose(width_mw[25:], 80)  # it found NaN a day ago


def test_a_replay_is_followed_onto_another_years_load():
    system, wind = sd.read_system(interval_minutes=60), sd.read_wind(interval_minutes=60)
    hours = pd.date_range("2013-02-01", "2013-03-10", freq="h", inclusive="left")
    system = sd.with_load(system, pd.Series(4000 + gusts(len(hours), 1, 500), hours))
    wind = sd.make_wind(system, as_series(wind), year=2020)
    hidden = hidden_days(sd.make_window(system, wind, "2013-03-05", 1))
    assert hidden == [{"wind": ["02-27", "02-28"]}] * 2


SMALL_WINDOW = sd.make_window(
    system_of([(0, 0, 900, 900, 25)], [(0, 500)], [600] * 72),
    wind_of(gusts(72, 0, 500), [500]),
    START + 2,
    1,
)


def model_of(forecast):
    return sd.make_error_model(SMALL_WINDOW, lambda history: lambda past, time: forecast(past.wind))


def test_the_series_from_pandas_quantile_is_read_as_quantiles():
    levels = [0.9, 0.01, 0.5]
    from_series = model_of(lambda mw: mw.quantile(levels))
    explicit = model_of(lambda mw: sd.Quantiles(levels, np.quantile(mw, levels)))
    np.testing.assert_allclose(from_series.total.values_mw, explicit.total.values_mw)


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        (["q10", "q50", "q90"], "such as 'q10', may name quantiles"),
        (["P10", "P50", "P90"], "may name quantiles"),
        (["25%", "50%", "75%"], "may name quantiles"),
        ([0.0, 0.5, 1.0], "the probability 0. Each must lie between 0 and 1"),
    ],
)
def test_a_series_of_quantiles_is_never_taken_as_members(labels, message):
    with pytest.raises(sd.StudyError, match=message):
        model_of(lambda mw: pd.Series([100, 200, 300], labels))


@pytest.mark.parametrize("labels", [None, [4, 9, 11], ["p01", "p02", "p03"], ["a", "b", "c"]])
def test_any_other_series_is_an_ensemble(labels):
    series = model_of(lambda mw: pd.Series([100, 300, 200], labels))
    members = model_of(lambda mw: np.array([100, 300, 200]))
    np.testing.assert_array_equal(series.total.values_mw, members.total.values_mw)


def test_a_function_that_gives_no_spread_is_refused():
    model_of(lambda mw: mw.to_numpy()[-2:])
    with pytest.raises(sd.StudyError, match=r"single value in 24 of the 24 intervals.*`point`"):
        model_of(lambda mw: mw.to_numpy()[-1:])
