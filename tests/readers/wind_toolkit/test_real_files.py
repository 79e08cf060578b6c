"""Real WIND Toolkit files, from the folder that WIND_TOOLKIT_SAMPLES names."""

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd
from scenario_dispatch.error_models.sample import month_sample
from scenario_dispatch.readers.wind_toolkit import srw_files
from scenario_dispatch.readers.wind_toolkit.power_curves import capacity_factor
from support.plans import windows
from support.site_files import read_sites
from support.system_files import write_system
from support.systems import simulate
from support.workflow import SMALL

JULY_MEANS_MW = {95485: 4.5311, 93358: 4.3894, 98359: 4.4723, 100373: 4.5081}


def raw(samples, site):
    return pd.read_csv(samples / "site-csv" / f"{site}-2012.csv", skiprows=3)


def test_the_four_sites_meet_their_reference_figures(samples):
    for site, mean_mw in JULY_MEANS_MW.items():
        output = read_sites(samples / "site-csv" / f"{site}-2012.csv", minutes=5, offset=-5).output
        assert output.values_mw[output.month("2020-07")].mean() == pytest.approx(mean_mw, abs=5e-5)
    wind = read_sites(samples / "site-csv", [(64, 41, -69.6)], minutes=5, offset=-5)
    model = sd.fit_fixed(wind, "2020-07")
    assert (model.df, model.total_scale_mw[0]) == pytest.approx((1.270, 0.2388), rel=1e-3)
    assert (month_sample(wind, "2020-07").day_mw == 0).mean() == pytest.approx(0.07, abs=0.005)


def test_the_offshore_curve_with_wake_loss_gives_the_files_power(samples):
    power_mw, speed = pd.concat(raw(samples, site) for site in JULY_MEANS_MW).values[:, -2:].T
    miss_mw = 16 * capacity_factor(speed, "offshore", 0.95) - power_mw
    assert np.sqrt(np.mean(miss_mw[speed < 20] ** 2)) == pytest.approx(0.13, abs=0.01)
    assert 1.07 < 16 * capacity_factor(speed, "offshore", 1).mean() / power_mw.mean() < 1.085


@pytest.mark.parametrize("offset", [-8, -6, 0, 2])
def test_the_utc_and_local_texas_files_agree_away_from_29_february(samples, offset):
    local, utc = (read_sites(path, offset=offset) for path in sorted(samples.glob("api-csv/*")))
    both = local.is_original & utc.is_original
    assert both.sum() == 8784 - 24 - 6
    np.testing.assert_array_equal(local.output.values_mw[both], utc.output.values_mw[both])


def test_a_study_on_the_four_sites_dispatches_their_sum(samples, tmp_path, monkeypatch):
    wind = {"source": "wind-toolkit", "path": str(samples / "site-csv"), "year": 2012}
    changes = {"system": {"path": "grid", "utc_offset": -5}, "wind": wind, "interval_minutes": 5}
    monkeypatch.chdir(tmp_path)
    write_system("grid", minutes=5, days=31, plants=[64])
    study, (window,) = windows(SMALL | changes)
    rows = [raw(samples, site).query("Month == 7 and Day == 2") for site in JULY_MEANS_MW]
    np.testing.assert_allclose(window.wind_mw[:, 0], sum(r["power (MW)"] for r in rows))
    assert {int(row["site"]) for row in study.sources.wind.sites()} == set(map(int, JULY_MEANS_MW))


def test_the_ohio_file_runs_an_hourly_study(samples, tmp_path, monkeypatch):
    wind = {"source": "wind-toolkit", "path": str(samples / "hdf5"), "year": 2012}
    monkeypatch.chdir(tmp_path)
    write_system("grid", days=31, plants=[300], place=(41, -84.6))
    study, (window,) = windows(SMALL | {"wind": wind})
    assert (len(window.time), len(study.sources.wind.sites())) == (24, 19)
    model = sd.fit_fixed(window.wind, "2020-07")
    best, tail = (simulate(window, model, sd.make_strategy(s, 3)) for s in ("perfect", "tail"))
    assert best.total_cost < tail.total_cost


def test_the_texas_srw_file_agrees_with_its_csv(samples):
    (path,) = samples.glob("srw/*")
    record = srw_files.read_record(path.read_text(), "srw", 2012)
    assert record.values.mean() == pytest.approx(8.6485, abs=5e-5)
    local = min(samples.glob("api-csv/*"))
    ours, theirs = (
        read_sites(file, offset=-6, file_utc_offset=-6).output.values_mw[:, 0]
        for file in (path, local)
    )
    assert ours.mean() == pytest.approx(theirs.mean(), rel=0.01)
    # Its rows are on the hour, so they lie between the CSV's, which are at minute 30.
    fits = [np.corrcoef(ours, np.roll(theirs + np.roll(theirs, 1), h))[0, 1] for h in (-1, 0, 1)]
    assert np.argmax(fits) == 1 and fits[1] > 0.97
