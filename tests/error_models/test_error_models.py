from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import scenario_dispatch as sd
from scenario_dispatch.analysis.calibration import calibrate
from scenario_dispatch.error_models.conditional import fit_on_history
from scenario_dispatch.error_models.fixed import fit_total
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.quality import fit_quality
from scenario_dispatch.strategies.base import Setup, build_strategy
from support.references import recording
from support.systems import wind_of


def parameters(model):
    return model.df, model.total_location_mw[0], model.total_scale_mw[0]


def test_the_july_fit_meets_the_reference(rts):
    df, location_mw, scale_mw = parameters(sd.fit_fixed(rts[1], "2020-07-08"))
    assert (df, scale_mw) == pytest.approx((1.4854, 6.165), rel=1e-3)
    assert location_mw == pytest.approx(-0.038, abs=5e-4)


@pytest.mark.parametrize("df", [1.1, 3, 9])
def test_the_fit_and_its_quality_equal_scipys(df):
    sample = stats.t.rvs(df, 2, 40, 2000, random_state=1)
    model = fit_total(sample, "")
    assert parameters(model) == pytest.approx(stats.t.fit(sample), rel=1e-3)
    laws = stats.t(*parameters(model)), stats.norm(*stats.norm.fit(sample))
    for row, law in zip(fit_quality(sample, model), laws, strict=True):
        assert row["log_likelihood"] == pytest.approx(law.logpdf(sample).sum())
        assert row["ks_distance"] == pytest.approx(stats.kstest(sample, law.cdf).statistic)


def test_many_zeros_do_not_collapse_the_scale():
    sample = stats.t.rvs(1.2, size=4000, random_state=1)
    sample[:1600] = 0
    assert parameters(fit_total(sample, ""))[2] > 0.05


@pytest.mark.parametrize("output_mw", [np.full(96, 5.0), np.arange(96) // 12, np.arange(96) / 10])
def test_wind_too_constant_to_fit_is_refused(output_mw):
    with pytest.raises(sd.StudyError, match="made-up wind in 2020-07 is too constant"):
        sd.fit_fixed(wind_of(output_mw, [10]), "2020-07")


def test_the_plants_dependence_is_recovered_and_their_total_is_the_copper_plates():
    shape = np.array([[4, 3, -1], [3, 9, 0], [-1, 0, 2.0]])
    errors_mw = stats.multivariate_t([0, 0, 0], shape, df=3, seed=0).rvs(288 * 31)
    wind = wind_of(errors_mw.cumsum(axis=0) + 5000, [1e4] * 3, minutes=5)
    model = sd.fit_fixed(wind, "2020-07", per_plant=True)
    factor = model.factor_mw[0]
    np.testing.assert_allclose(factor @ factor.T, shape, atol=0.35)
    assert parameters(model) == pytest.approx(parameters(sd.fit_fixed(wind, "2020-07")))
    np.testing.assert_allclose(factor.sum(axis=0)[1:], 0, atol=1e-9)


@pytest.mark.parametrize("fit", [sd.fit_fixed, sd.fit_conditional])
def test_idle_and_identical_plants_can_be_fitted(rts, fit):
    wind = rts[1]
    values_mw = wind.output.values_mw[:, [1, 1, 2, 3]] * [1, 1, 0, 1]
    capacity_mw = wind.capacity_mw[[1, 1, 2, 3]] * [1, 1, 0, 1]
    odd = replace(wind, output=replace(wind.output, values_mw=values_mw), capacity_mw=capacity_mw)
    model = fit(odd, "2020-07-08", per_plant=True)
    spread_mw = np.linalg.norm(model.factor_mw, axis=2).mean(axis=0)
    assert spread_mw[0] == pytest.approx(spread_mw[1], rel=1e-3)
    assert spread_mw[2] < 0.01 * spread_mw[0]


def test_the_conditional_model_recovers_a_known_process():
    rng, errors_mw = np.random.default_rng(0), np.zeros(288 * 37)
    for t in range(1, len(errors_mw)):
        errors_mw[t] = 0.7 * errors_mw[t - 1] + 2 * rng.standard_t(6)
    model = sd.fit_conditional(wind_of(5000 + errors_mw.cumsum(), [1e4], minutes=5), "2020-07-31")
    assert np.std(model.total_location_mw - 0.7 * errors_mw[288 * 30 - 1 : -1]) < 0.2
    assert model.total_scale_mw.mean() == pytest.approx(2, rel=0.06)
    assert model.df == pytest.approx(6, rel=0.2)


@pytest.mark.parametrize(("network", "day"), [("copper-plate", "2020-07-08"), ("dc", "2020-03-02")])
def test_no_decision_depends_on_wind_that_has_not_come_yet(rts, network, day):
    system, wind, cut = sd.read_system(network=network), rts[1], 150
    first = wind.output.rows(day, 1).start + cut
    other_mw = wind.output.values_mw.copy()
    other_mw[first:] = wind.capacity_mw - other_mw[first:]

    def decisions(wind):
        window = sd.make_window(system, wind, day, 1)
        model = sd.fit_conditional(wind, day, 1, per_plant=network == "dc")
        strategy, seen = recording(build_strategy("tail", Setup(window, sd.Costs(), 5)))
        sd.simulate(window, model, strategy)
        return np.array([asked.previous_mw for asked in seen[1:]])

    real = decisions(wind)
    changed = decisions(replace(wind, output=replace(wind.output, values_mw=other_mw)))
    np.testing.assert_array_equal(real[: cut + 1], changed[: cut + 1])
    assert (real[cut + 1] != changed[cut + 1]).any()


def test_too_little_history_is_refused(rts):
    with pytest.raises(sd.StudyError, match=r"30 days of history before 2020-01-20.*2020-01-31"):
        sd.fit_conditional(rts[1], "2020-01-20")
    with pytest.raises(sd.StudyError, match=r"288 usable wind errors.*history_days"):
        sd.fit_conditional(rts[1], "2020-01-20", history_days=1)


def test_february_days_that_march_repeats_do_not_train_the_model_that_march_tests(rts):
    # 4-7 March repeat 26-29 February, and midnight on 1 March is a seam.
    fit = fit_on_history(rts[1], "2020-03-04", 7, 30, per_plant=False)
    assert fit.parameters["errors"] == (30 - 4) * 288 - 1


def test_calibration_scores_equal_their_closed_forms_for_a_true_model():
    errors_mw = stats.t.ppf((np.arange(40_000) + 0.5) / 40_000, 4, 1, 3)
    windows = [(ErrorModel.of_total(4, 1, 3), np.append(errors_mw, np.nan))]
    scores, histogram = calibrate("true", windows)
    for row in scores:
        z = stats.t.ppf(row["level"], 4)
        assert row["coverage"] == pytest.approx(row["level"])
        expected_mw = 3 * (4 + z**2) / (4 - 1) * stats.t.pdf(z, 4)
        assert row["pinball_loss_mw"] == pytest.approx(expected_mw, rel=2e-3)
    assert [row["share"] for row in histogram] == pytest.approx([0.05] * 20)
