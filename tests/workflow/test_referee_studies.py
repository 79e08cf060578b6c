"""A referee's numbers, from the command to the report."""

import numpy as np
import pandas as pd
import pytest

from support.system_files import with_commitment_columns, with_emission_rates
from support.workflow import SMALL, Project


@pytest.mark.long
@pytest.mark.parametrize(
    "settings",
    [
        {"network": "dc"},
        {"decision": "commitment", "balancing": {}, "conditional": {"history_days": 7}},
    ],
    ids=["dispatch", "commitment"],
)
def test_a_study_has_its_energy_carbon_and_each_units_output(tmp_path, settings):
    weeks = ["2020-07-08", "2020-07-09"]
    project = Project(tmp_path, SMALL | {"weeks": weeks, "strategies": ["mc"]} | settings)
    with_commitment_columns(tmp_path / "grid")
    with_emission_rates(tmp_path / "grid")
    assert "for each MWh of wind" in " ".join(project.run().split())
    energy, summary, runs = map(project.table, ("energy", "summary", "runs"))
    load_mwh = project.table("series").load_mw.sum()
    assert energy.groupby("strategy").energy_mwh.sum().tolist() == pytest.approx([load_mwh] * 2)
    assert summary.load_mwh.tolist() == pytest.approx([load_mwh] * 2)
    folder = tmp_path / "results/default"
    intervals = pd.read_csv(folder / "runs/2020-07-08/perfect/intervals.csv.gz")
    (tonnes,) = runs.query("week == '2020-07-08' and strategy == 'perfect'").co2_tonnes
    assert 0 < tonnes == pytest.approx(intervals.co2_tonnes.sum())
    assert intervals.settled_price_per_mwh.equals(intervals.price_per_mwh)
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "CO₂ tonnes" in page and "too few days for the mean of the worst 5%" in page
    assert "clearly" not in page

    planned, _ = project.planned(unit_output=weeks[:1])
    assert planned["record_units"] == 2 and not planned.keys() & {"dispatch", "commit", "summarise"}
    project.run(unit_output=True)
    output = pd.read_csv(folder / "tables/unit_output.csv.gz")
    assert len(output) == 48 * 3 and output.time.iloc[-1] == "2020-07-09 23:00:00"
    by_fuel = energy.pivot_table("energy_mwh", "strategy", "fuel")
    for unit in project.table("units").itertuples():
        mean_mwh = 48 * output.groupby("strategy")[f"{unit.unit}_mw"].mean()
        np.testing.assert_allclose(mean_mwh, by_fuel[unit.fuel], atol=0.03)
    project.run()
    assert not (folder / "tables/unit_output.csv.gz").exists()


@pytest.mark.long
def test_a_swept_study_without_rates_has_total_costs_and_says_why_it_has_no_co2(tmp_path):
    sweep = {"load.scale": [0.5, 1], "system.utc_offset": [-5]}
    project = Project(tmp_path, SMALL | {"strategies": ["tail"], "sweep": sweep})
    project.run()
    assert project.table("runs").co2_tonnes.isna().all()
    assert project.table("summary").co2_tonnes.isna().all()
    table = project.table("sweep")
    perfect, tail = (table[table.strategy == name] for name in ("perfect", "tail"))
    assert tail.swept_value.tolist()[1:] == [0.5, 1, -5] and tail.swept_key.iloc[1] == "load.scale"
    assert tail.perfect_total_cost.tolist() == pytest.approx(perfect.total_cost.tolist())
    assert perfect.total_cost.iloc[1] < perfect.total_cost.iloc[0] / 2
    page = (tmp_path / "results/default/report.html").read_text(encoding="utf-8")
    assert "No CO₂ is given" in page and f"${perfect.total_cost.iloc[1]:,.0f}" in page
