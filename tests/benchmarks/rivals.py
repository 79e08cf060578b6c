"""The copper-plate dispatch in the usual ways, with ramps as bounds to keep them lean."""

import contextlib
import io

import pyomo.environ as pyo
from pyomo.contrib.appsi.solvers import Highs

with contextlib.redirect_stdout(io.StringIO()):
    from mpisppy.opt.ef import ExtensiveForm
    from mpisppy.utils import sputils


def _model(window, costs, size):
    """Ramp limits are bounds, and every changing number is a mutable parameter."""
    cost = window.system.units.cost_per_mwh.tolist()
    m, units, scenarios = pyo.ConcreteModel(), range(len(cost)), range(size)
    m.low, m.high = (pyo.Param(units, mutable=True, initialize=0.0) for _ in range(2))
    m.available, m.weight = (pyo.Param(scenarios, mutable=True, initialize=0.0) for _ in range(2))
    m.demand = pyo.Param(mutable=True, initialize=0.0)
    m.x = pyo.Var(units, bounds=lambda m, g: (m.low[g], m.high[g]))
    m.total = pyo.Var()
    m.wind = pyo.Var(scenarios, bounds=lambda m, s: (0, m.available[s]))
    m.short, m.excess = (pyo.Var(scenarios, within=pyo.NonNegativeReals) for _ in range(2))
    m.adds_up = pyo.Constraint(expr=m.total == sum(m.x.values()))
    m.balance = pyo.Constraint(
        scenarios, rule=lambda m, s: m.total + m.wind[s] + m.short[s] - m.excess[s] == m.demand
    )
    m.first = pyo.Expression(expr=sum(cost[g] * m.x[g] for g in units))
    penalty = [costs.loss_of_load * m.short[s] + costs.excess * m.excess[s] for s in scenarios]
    m.cost = pyo.Objective(expr=m.first + sum(m.weight[s] * penalty[s] for s in scenarios))
    return m


def _fill(m, window, seen, winds_mw, weights):
    low, high = seen.limits_mw(window)
    for param, values in (
        (m.low, low),
        (m.high, high),
        (m.available, winds_mw),
        (m.weight, weights),
    ):
        param.store_values(dict(enumerate(map(float, values))), check=False)
    m.demand = float(window.total_load_mw[seen.index])
    return m


def _solver():
    solver = Highs()
    solver.highs_options["threads"] = 1
    return solver


def rebuilt(window, costs, intervals):
    for seen in intervals:
        m = _model(window, costs, len(seen.weights))
        _fill(m, window, seen, seen.available_mw[:, 0], seen.weights)
        yield _solver().solve(m).best_feasible_objective


def persistent(window, costs, intervals):
    m, solver = _model(window, costs, len(intervals[0].weights)), _solver()
    for name in solver.update_config:
        solver.update_config[name] = name == "update_params"
    for seen in intervals:
        _fill(m, window, seen, seen.available_mw[:, 0], seen.weights)
        yield solver.solve(m).best_feasible_objective


def extensive_form(window, costs, intervals):
    for seen in intervals:

        def scenario(name, seen=seen):
            m = _fill(_model(window, costs, 1), window, seen, seen.available_mw[int(name)], [1])
            sputils.attach_root_node(m, m.first, [m.x])
            m._mpisppy_probability = float(seen.weights[int(name)])
            return m

        with contextlib.redirect_stdout(io.StringIO()):
            names = [str(s) for s in range(len(seen.weights))]
            form = ExtensiveForm({"solver": "appsi_highs"}, names, scenario, suppress_warnings=True)
            form.solve_extensive_form(solver_options={"threads": 1})
        yield form.get_objective_value()
