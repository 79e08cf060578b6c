"""CO₂, from the file's rates to a run's tonnes."""

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd
from scenario_dispatch.readers.rts_gmlc.layout import Layout
from support.matpower_cases import DATA
from support.site_files import gusts
from support.system_files import (
    edit,
    series_csv,
    with_column,
    with_commitment_columns,
    with_emission_rates,
    write_system,
)
from support.systems import simulate

POUND = 0.45359237e-3  # in tonnes
# In MMBtu/h. Coal has 12 MMBtu/MWh up to 50 MW, then 8 up to 100 MW, and then 9.
COAL_HEAT = {20: 240, 80: 600 + 240, 200: 600 + 400 + 900}


def steady_grid(folder, load_mw, **rates):
    """A load for each hour of every day, and no wind on 8 July. The dam gives the first 30 MW."""
    write_system(folder)
    series = folder / "timeseries_data_files"
    load_mw = np.resize(load_mw, 240)
    (series / "Load.csv").write_text(series_csv({"A": load_mw / 2, "B": load_mw / 2}))
    calm_mw = gusts(240, 0, 40)
    calm_mw[7 * 24 : 8 * 24] = 0
    (series / "WIND.csv").write_text(series_csv({"wind0": calm_mw, "wind1": calm_mw}))
    edit(folder / "SourceData/gen.csv", "200,50,1.5", "200,50,50")
    with_emission_rates(folder, **rates)
    return folder


def window_of(folder, **options):
    system = sd.read_system(folder, interval_minutes=60, **options)
    return sd.make_window(system, sd.read_wind(folder, interval_minutes=60), "2020-07-08", 1)


def perfect_run(folder, solver="auto", balancing=None, **options):
    window = window_of(folder, **options)
    model, strategy = sd.make_error_model(window, "fixed"), sd.make_strategy("perfect")
    return simulate(
        window, model, strategy, solver=solver, balancing=balancing or {"fast_units": False}
    )


@pytest.mark.parametrize(
    "options",
    [{}, {"cost_curves": "segments"}, {"solver": "highs"}, {"balancing": {"fast_units": True}}],
)
def test_it_follows_each_units_heat_rate_curve(tmp_path, options):
    run = perfect_run(steady_grid(tmp_path, [30, 50, 110, 230, 330, 30]), **options)
    gas_pounds = 100 * 11 * 120  # 100 MW, below its first point
    pounds = [0, *(200 * heat for heat in COAL_HEAT.values()), 200 * COAL_HEAT[200] + gas_pounds]
    np.testing.assert_allclose(run.co2_tonnes[:5], POUND * np.array(pounds), atol=1e-6)
    np.testing.assert_array_equal(run.to_frame().co2_tonnes, run.co2_tonnes)


def test_free_fuel_emits_too(tmp_path):
    edit(steady_grid(tmp_path, [230]) / "SourceData/gen.csv", "50,2.5,", "50,0,")
    assert perfect_run(tmp_path).co2_tonnes == pytest.approx([POUND * 200 * COAL_HEAT[200]] * 24)


@pytest.mark.parametrize(
    "settings",
    [{"decision": "commitment"}, {"commitment": "day-ahead", "day_ahead": {"forecast": "perfect"}}],
)
def test_a_start_adds_the_co2_of_its_heat(tmp_path, settings):
    # The dam serves the night alone, and the coal unit starts for the rest of the day.
    folder = steady_grid(tmp_path, [20] * 6 + [230] * 18)
    with_commitment_columns(folder)
    with_column(folder / "SourceData/gen.csv", "Non Fuel Start Cost $", [70])
    tables = sd.compare(
        window_of(folder),
        ["fixed"],
        strategy="point",
        history_days=7,
        progress=False,
        full_output=True,
        balancing={"fast_units": True},
        **settings,
    )
    run = tables["runs"].set_index("strategy").loc["perfect"]
    assert run.start_cost == 90 * 2.5 + 70
    assert run.co2_tonnes == pytest.approx(POUND * 200 * (18 * COAL_HEAT[200] + 90))


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("Emissions CO2 Lbs/MMBTU", "Emissions CO2 kg/MWh", "has no column 'Emissions CO2 Lbs"),
        (",120\n", ",\n", "row 3: 'Emissions CO2 Lbs/MMBTU' is missing"),
        (",120\n", ",Unit-specific\n", "row 3: .* not a number"),
        (",120\n", ",-120\n", "row 3: .* is negative"),
        (
            "5,4,0.5,1,NA,11000,9000,NA,0",
            "5,0,0.5,1,NA,0,0,NA,40",
            "row 3: it emits CO₂, but its heat",
        ),
        ("0.5,1,NA,11000", "50,100,NA,11000", "row 3: its 'Output_pct' goes far above 1"),
    ],
)
def test_without_every_rate_it_is_empty_and_the_study_still_runs(tmp_path, caplog, old, new, fault):
    edit(steady_grid(tmp_path, [110, 130]) / "SourceData/gen.csv", old, new)
    settings = {"strategy": "point", "balancing": {"fast_units": False}, "progress": False}
    tables = sd.compare(window_of(tmp_path), ["fixed"], full_output=True, **settings)
    assert (tables["runs"].total_cost > 0).all() and "co2_tonnes" not in tables["intervals"]
    for name in ("runs", "days", "skill"):
        assert tables[name].filter(like="co2_tonnes").isna().all(axis=None)
    assert pd.Series(caplog.messages).str.contains(f"^No CO₂ is given.*gen.csv.*{fault}").any()


def test_rts_gmlc_at_full_output_emits_its_fuel_bill_over_the_price(rts):
    system = rts[0]
    gen = pd.read_csv(Layout(None).file("gen.csv"), index_col="GEN UID").loc[system.units.name]
    mmbtu = (system.units.cost_per_mwh - gen.VOM) * gen["PMax MW"] / gen["Fuel Price $/MMBTU"]
    pounds = (mmbtu * gen["Emissions CO2 Lbs/MMBTU"]).sum()
    assert system.fuels.tonnes_per_hour(system.units.max_mw) == pytest.approx(POUND * pounds)


def test_a_matpower_case_has_fuels_but_no_rates():
    fuels = sd.read_system(DATA / "case_ACTIVSg200.m").fuels
    assert (
        set(fuels.name) == {"coal", "ng", "nuclear"} and "MATPOWER case has neither" in fuels.fault
    )
    assert np.isnan(fuels.tonnes_per_hour(np.ones(len(fuels.name))))
