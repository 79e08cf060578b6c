"""Small grids with balancing, and their dispatch worked out from the physical limits alone."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linprog

import scenario_dispatch as sd
from scenario_dispatch.data.flexibility import Batteries, Flexibility
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.balancers import balanced
from scenario_dispatch.error_models.model import ErrorModel
from support.systems import START, random_case, system_of, wind_of

BOTH = {"fast_units": True, "system_batteries": True}


def batteries_of(*rows):
    """From rows of (bus, MW, MWh, efficiency, initial MWh)."""
    if not rows:
        return Batteries.none()
    bus, power, energy, efficiency, initial = np.array(rows, float).T
    names = np.array([f"b{i}" for i in range(len(rows))])
    kept = np.sqrt(efficiency)
    sizes, free = (power, power, energy, 0 * energy, initial), 0.0 * power
    return Batteries(names, bus.astype(int), *sizes, kept, kept, free, free)


def with_flexibility(window, fast=(), batteries=()):
    return balanced(window, Flexibility(np.array(fast, str), batteries_of(*batteries)))


def steady_day(units, wind_mw, load_mw=100, lead=1, capacity_mw=100):
    """A day of hours with a constant load. On the day before, the wind had its first value."""
    system = system_of(units, [(0, capacity_mw)], [load_mw] * 48)
    wind = wind_of([wind_mw[0]] * 24 + list(wind_mw), [capacity_mw])
    return sd.make_window(system, wind, START + 1, 1, lead_intervals=lead)


def errors_for(window, scale_mw=20.0, df=4.0):
    count = len(window.series)
    factor_mw = np.linalg.qr(np.tril(np.ones((count, count))))[0] * scale_mw
    return ErrorModel(df, np.zeros((1, count)), factor_mw[None], lead=window.observed.lead)


@dataclass(frozen=True)
class Case:
    plain: Window
    costs: sd.Costs
    flexibility: Flexibility

    @classmethod
    def random(cls, seed, buses=1, lead=1, uncertain=("wind",)):
        window, costs = random_case(seed, buses)
        window = sd.make_window(
            window.system,
            window.wind,
            START,
            1,
            minimum_output=bool(seed % 2),
            lead_intervals=lead,
            uncertain=uncertain,
        )
        rng = np.random.default_rng(seed + 1000)
        names = window.system.units.name
        fast = rng.choice(names, rng.integers(1, len(names)), replace=False)
        rows = [
            (rng.integers(buses), mw, mwh, rng.uniform(0.6, 1), mwh * rng.random())
            for mw, mwh in rng.uniform(10, 120, (2, 2))
        ]
        flexibility = Flexibility(fast, batteries_of(*rows))
        costs = replace(costs, loss_of_load=costs.loss_of_load + 100, excess=costs.excess + 40)
        return cls(replace(window, uses_actual_values=np.zeros(24, bool)), costs, flexibility)

    @property
    def window(self):
        return balanced(self.plain, self.flexibility)

    @property
    def is_fast(self):
        return np.isin(self.plain.system.units.name, self.flexibility.fast_units)


def reference_costs(case, strategy):
    """Each interval's cost on the copper plate, from a new LP for each stage. Intervals are hours.

    `strategy` is given no state, and only turns the error model into scenarios.
    """
    window, costs, batteries = case.plain, case.costs, case.flexibility.batteries
    lead, is_fast = window.observed.lead, case.is_fast
    marginal = [max(_marginal_cost(window, t), 1) for t in range(24)]
    slow_mw, fast_mw, charge_mwh, found = None, [None], [batteries.initial_mwh] * lead, []
    kept, planned_mwh, planned_mw = batteries.charging_efficiency, [], None
    is_sluggish = window.ramp_mw[is_fast] < (window.max_mw - window.min_mw)[0, is_fast]
    for t in range(24):
        slow = _reach(window, t, ~is_fast, slow_mw)
        whole, from_plan = (_reach(window, t, is_fast, mw) for mw in (None, planned_mw))
        fast = np.where(is_sluggish, from_plan, whole)
        known_mwh = charge_mwh[-lead]
        since_mwh = sum(planned_mwh[max(t - lead + 1, 0) :])
        projected_mwh = np.clip(known_mwh + since_mwh, 0, batteries.energy_mwh)
        most_out = np.minimum(projected_mwh, known_mwh) * kept / lead
        load_mw, wind_mw, weights = strategy(t)
        ahead = fast, projected_mwh, marginal[t]
        slow_mw, _ = _solve(case, slow, *ahead, load_mw, wind_mw, weights, most_out)

        order = np.argsort(wind_mw - load_mw, kind="stable")
        median = order[[np.searchsorted(weights[order].cumsum(), 0.5)]]
        _, (planned_mw, charging, discharge, _) = _solve(
            case, (slow_mw, slow_mw), *ahead, load_mw[median], wind_mw[median], np.ones(1)
        )
        planned_mwh.append(charging * kept - discharge / kept)

        actual = _reach(window, t, is_fast, fast_mw[-1]), charge_mwh[-1]
        real = window.total_load_mw[[t]], window.available_mw[t], np.ones(1)
        _, (fast, charging, discharge, (used, unserved, excess)) = _solve(
            case, (slow_mw, slow_mw), *actual, marginal[t], *real
        )
        fast_mw.append(fast)
        charge_mwh.append(charge_mwh[-1] + charging * kept - discharge / kept)
        fuel = window.system.units.cost_per_mwh
        found.append(
            fuel[~is_fast] @ slow_mw
            + fuel[is_fast] @ fast
            + costs.wind * used
            + costs.spill * (window.available_mw[t, 0] - used)
            + costs.loss_of_load * unserved
            + costs.excess * excess
        )
    found[-1] += (batteries.initial_mwh - charge_mwh[-1]).sum() * np.mean(marginal)
    return np.array(found)


def _marginal_cost(window, t):
    cost = window.system.units.cost_per_mwh
    needed_mw = window.total_load_forecast_mw[t] - window.forecast_mw[t].sum()
    needed_mw -= window.min_mw[t].sum()
    for g in np.argsort(cost):
        needed_mw -= window.max_mw[t, g] - window.min_mw[t, g]
        if needed_mw <= 0:
            break
    return cost[g]


def _reach(window, t, chosen, previous_mw):
    low, high = window.min_mw[t, chosen], window.max_mw[t, chosen]
    if previous_mw is None:
        return low, high
    ramp_mw = window.ramp_mw[chosen]
    return np.maximum(low, previous_mw - ramp_mw), np.minimum(high, previous_mw + ramp_mw)


def _solve(case, slow, fast, charge_mwh, marginal, load_mw, wind_mw, weights, most_out=np.inf):
    """Return the slow units' output, and the first scenario's variables."""
    costs, batteries = case.costs, case.flexibility.batteries
    fuel, kept = case.plain.system.units.cost_per_mwh, batteries.charging_efficiency
    worth = marginal * (1.5 - charge_mwh / batteries.energy_mwh)
    most_in = np.minimum(batteries.power_mw, (batteries.energy_mwh - charge_mwh) / kept)
    most_out = np.minimum(np.minimum(batteries.power_mw, charge_mwh * kept), most_out)
    penalties = [costs.wind - costs.spill, costs.loss_of_load, costs.excess]
    prices = np.concatenate([fuel[case.is_fast], -worth * kept, worth / kept, penalties])
    sizes = [len(fast[0]), len(kept), len(kept)]
    signs = np.repeat([1, -1, 1, 1, 1, -1], [*sizes, 1, 1, 1])

    bounds = list(zip(*slow, strict=True))
    for load, wind in zip(load_mw, wind_mw, strict=True):
        bounds += zip(*fast, strict=True)
        bounds += [(0, max(most, 0)) for most in (*most_in, *most_out, wind, load, np.inf)]
    count, first = len(weights), len(slow[0])
    balance = np.hstack([np.ones((count, first)), np.kron(np.eye(count), signs)])
    objective = np.append(fuel[~case.is_fast], np.outer(weights, prices))
    x = linprog(objective, A_eq=balance, b_eq=load_mw, bounds=bounds).x
    return x[:first], np.split(x[first : first + len(prices)], np.cumsum(sizes))
