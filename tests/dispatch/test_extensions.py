"""Extensions that carry state and add columns, against closed forms."""

import re

import numpy as np
import pyomo.core as pyo
import pytest

import scenario_dispatch as sd
from scenario_dispatch.analysis.runs import measures_of
from scenario_dispatch.dispatch import extensions
from scenario_dispatch.dispatch.algebra import model_input
from scenario_dispatch.dispatch.extension import Extension, Terms
from scenario_dispatch.dispatch.run import Replication
from scenario_dispatch.dispatch.totals import day_records
from scenario_dispatch.error_models.model import ErrorModel
from support.systems import START, simulate, system_of, wind_of
from support.workflow import ROOT

TWO_UNITS = [(0, 0, 200, 200, 10), (0, 0, 200, 200, 40)]


@pytest.fixture
def extend(monkeypatch):
    def add(extension):
        monkeypatch.setattr(extensions, "EXTENSIONS", [*extensions.EXTENSIONS, extension])

    return add


def run_on_forecast(wind_mw, units=TWO_UNITS, lead=1, **network):
    """The second day of 100 MW of load, dispatched on the persistence forecast."""
    system = system_of(units, [(0, 100)], [100] * 48, **network)
    wind = wind_of([wind_mw[0]] * 24 + list(wind_mw), [100])
    window = sd.make_window(system, wind, START + 1, 1, lead_intervals=lead)
    errors = ErrorModel(3.0, np.zeros((1, 1)), np.ones((1, 1, 1)), lead=lead)
    return window, simulate(window, errors, sd.make_strategy("deterministic"))


def test_the_manuals_energy_budget_holds_through_the_window(extend):
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    (code,) = [
        one for one in re.findall(r"```python\n(.*?)```", page, re.S) if "(Extension)" in one
    ]
    exec(code.replace('"122_HYDRO_1"', '"g0"').replace("4_000", "1_000"), names := {})
    extend(names["EnergyBudget"])
    _, run = run_on_forecast([30] * 24)
    # The cheap unit gives 70 MW for 14 hours, and then its last 20 MWh.
    np.testing.assert_allclose(run.limited_mw, [70] * 14 + [20] + [0] * 9, atol=1e-6)
    assert run.total_cost == pytest.approx(1000 * 10 + (70 * 24 - 1000) * 40)
    assert list(run.to_frame().limited_mw) == list(run.limited_mw)


class Store(Extension):
    """Holds 25 MWh, and gives them in the second stage at $20/MWh."""

    state_follows_settlement = True

    def is_on(self):
        return True

    def add_first_stage(self, m):
        m.stored_mwh = model_input()
        return Terms()

    def add_second_stage(self, m, s):
        b = m.scenario[s]
        b.discharge_mw = pyo.Var(within=pyo.NonNegativeReals)
        b.store_limit = pyo.Constraint(expr=b.discharge_mw * self.hours <= m.stored_mwh)
        return Terms(cost_per_hour=self.price * b.discharge_mw)

    price = 20

    def injections(self, grid):
        return {"discharge_mw": grid.buses[[0]]}

    def first_state(self):
        return {"stored_mwh": np.array([25.0])}

    def next_state(self, values):
        return {"stored_mwh": values["stored_mwh"] - values["discharge_mw"] * self.hours}

    def columns(self, settled):
        discharge_mw = settled["discharge_mw"][:, 0]
        return {"discharge_mw": discharge_mw, "store_cost": self.price * discharge_mw * self.hours}


def test_a_state_follows_settlement(extend, tmp_path):
    extend(Store)
    wind_mw = [60, 50, 40, 30] + [30] * 20  # three falls of 10 MW that no forecast saw
    window, run = run_on_forecast(wind_mw)
    np.testing.assert_allclose(run.discharge_mw[:5], [0, 10, 10, 5, 0], atol=1e-6)
    np.testing.assert_allclose(run.unserved_mw[:5], [0, 0, 0, 5, 0], atol=1e-6)
    assert run.second_stage_cost.sum() == pytest.approx(25 * 20 + 5 * 1000)

    assert {row.fuel: row.energy_mwh for row in run.energy}["other"] == pytest.approx(25)

    (day,) = day_records(window, Replication(None, run))
    assert (day["discharge_mwh"], day["store_cost"]) == pytest.approx((25, 500))
    assert list(measures_of(day))[-5:-3] == ["discharge_mwh", "store_cost"]


@pytest.mark.parametrize("lead", [1, 3])
def test_the_first_stage_sees_a_settled_state_only_after_the_lead(extend, lead):
    """The store is cheaper than the unit, so each dispatch counts on all that it knows of."""
    extend(Store)
    _, run = run_on_forecast([30] * 24, units=[(0, 0, 200, 200, 40)], lead=lead)
    np.testing.assert_allclose(run.dispatch_mw, [45] * lead + [70] * (24 - lead), atol=1e-6)
    np.testing.assert_allclose(run.discharge_mw, [25] + [0] * 23, atol=1e-6)
    assert run.unserved_mw.sum() == pytest.approx(25 * (lead - 1), abs=1e-6)


def test_an_injection_reaches_the_balance_and_the_flows(extend):
    class Backup(Extension):
        def is_on(self):
            return True

        def add_second_stage(self, m, s):
            m.scenario[s].backup_mw = backup_mw = pyo.Var(m.buses, bounds=(0, 45))
            return Terms(cost_per_hour=100 * sum(backup_mw.values()))

        def injections(self, grid):
            return {"backup_mw": grid.buses}

    extend(Backup)
    _, run = run_on_forecast([30] * 24, share=(0, 1), lines=[(0, 1, 60, 0.1)])
    assert (run.second_stage_cost[0], run.flow_mw[0, 0]) == pytest.approx((40 * 100, 60))


def test_an_input_that_nothing_fills_is_named(extend):
    class Forgetful(Store):
        def first_state(self):
            return {}

    extend(Forgetful)
    with pytest.raises(sd.StudyError, match=r"has the input stored_mwh, but .*`first_state`"):
        run_on_forecast([30] * 24)


def test_a_run_has_the_public_columns_when_their_options_are_off():
    _, run = run_on_forecast([30] * 24)
    assert not run.extra_columns and not run.reserve_mw.any() and len(run.start_cost) == 24
    assert list(run.to_frame()) == [
        *("first_stage_cost", "second_stage_cost", "expected_second_stage_cost", "dispatch_mw"),
        *("unserved_mw", "spill_mw", "excess_mw", "reserve_mw", "deployed_mw", "reserve_cost"),
        *(
            "deployment_cost",
            "no_load_cost",
            "start_cost",
            "price_per_mwh",
            "settled_price_per_mwh",
        ),
    ]
    with pytest.raises(AttributeError, match="no column 'discharge_mw'"):
        _ = run.discharge_mw
