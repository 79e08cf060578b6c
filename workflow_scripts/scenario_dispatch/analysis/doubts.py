"""Reasons to distrust a study's ranking, which the terminal and the report give first."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from scenario_dispatch.analysis.frames import cells_of, read_table
from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window

# A larger share than these gives a warning.
MOST_SHED = 1e-5  # of the load
MOST_SPILLED = 0.25  # of the wind and solar
MOST_EXCESS = 0.01  # of the load
CAUSES = {
    "capacity": "The units have too little capacity. Look at `load.scale`, and at the units that "
    "were left out",
    "cost": "Units cost more than `costs.loss_of_load`, so shedding is cheaper. Raise it, or give "
    "the costs in dollars",
    "commitment": "The commitment has too few units running. Look at its day-ahead series and the "
    "units' minimum times, or set `commitment: none`",
    "network": "Load lies behind a full line, or on an island without enough units. Look at the "
    "lines' ratings and `load.scale`, or set `network: copper-plate`",
    "ramps": "The units cannot ramp as fast as the net load. Look at their ramp rates, and at "
    "`wind.scale`",
    "minimum": "The units' minimum outputs leave no room. Look at `system.minimum_output`, "
    "`commitment` and `load.scale`",
    "starts": "Slow units give more than is needed while they ramp between zero and their minimum. "
    "Look at their ramp rates",
    "surplus": "There is more wind and solar than load. Look at `wind.scale`, `wind.capacity_mw` "
    "and `load.scale`",
    "trapped": "Output lies behind a full line. Look at the lines' ratings and the plants' buses, "
    "or set `network: copper-plate`",
    "costly wind": "Units cost less than wind does. Look at `costs.wind`, and at the units' costs",
}


@dataclass
class PerfectCheck:
    """The MWh that `perfect` sheds, spills and overproduces, by their likely cause."""

    costs: Costs
    load_mwh: float = 0.0
    plant_mwh: float = 0.0
    shed: Counter[str] = field(default_factory=Counter)
    spilled: Counter[str] = field(default_factory=Counter)
    excess: Counter[str] = field(default_factory=Counter)
    shed_by_bus: Counter[str] = field(default_factory=Counter)

    def add(self, window: Window, run: pd.DataFrame, buses: pd.DataFrame) -> None:
        """Add one window, with the intervals and the buses of its `perfect` run."""
        units, costs = window.system.units, self.costs
        load_mw = window.total_load_mw
        plant_mw = window.plant_mw.sum(axis=1)
        self.load_mwh += load_mw.sum() * window.hours
        self.plant_mwh += plant_mw.sum() * window.hours
        self.shed_by_bus.update(dict(zip(buses.bus, buses.unserved_mwh, strict=True)))

        def cheaper_mw(limit_mw: Floats, rate: float) -> Floats:
            """Return the capacity, within those limits, that costs less than `rate`."""
            return np.asarray(units.by_segment(limit_mw) @ (units.segment_cost_per_mwh < rate))

        def explain(tally: Counter[str], column: str, causes: dict[str, Floats], rest: str) -> None:
            """Give each cause the MW that it explains, beyond those that earlier causes explain."""
            amount_mw = run[column].to_numpy()
            explained_mw = np.zeros(len(run))
            for cause, cause_mw in (causes | {rest: amount_mw}).items():
                so_far_mw = np.clip(cause_mw, explained_mw, amount_mw)
                tally[cause] += (so_far_mw - explained_mw).sum() * window.hours
                explained_mw = so_far_mw

        net_mw = load_mw - plant_mw
        least_mw = window.min_mw.sum(axis=1)
        is_between = window.is_committed & (window.min_mw < units.min_mw)
        held_mw = least_mw - (window.min_mw * is_between).sum(axis=1)
        most_mw = units.max_mw if window.is_committed else window.max_mw
        shedding = {
            "capacity": net_mw - most_mw.sum(axis=-1),
            "cost": net_mw - cheaper_mw(most_mw, costs.loss_of_load),
            "commitment": net_mw - cheaper_mw(window.max_mw, costs.loss_of_load),
        }
        spilling = {
            "surplus": -net_mw,
            "minimum": held_mw - net_mw,
            "starts": least_mw - net_mw,
            "costly wind": cheaper_mw(window.max_mw, costs.wind - costs.spill) - net_mw,
        }
        overproducing = {"minimum": held_mw - load_mw, "starts": least_mw - load_mw}
        has_buses = len(window.system.buses.name) > 1
        explain(self.shed, "unserved_mw", shedding, "network" if has_buses else "ramps")
        explain(self.spilled, "spill_mw", spilling, "trapped" if has_buses else "ramps")
        explain(self.excess, "excess_mw", overproducing, "trapped" if has_buses else "ramps")

    def doubts(self) -> Iterator[str]:
        if self.shed.total() > MOST_SHED * self.load_mwh > 0:
            yield self._doubt("sheds", self.shed, "load", self.load_mwh)
        if self.spilled.total() > MOST_SPILLED * self.plant_mwh > 0:
            yield self._doubt("spills", self.spilled, "wind and solar", self.plant_mwh)
        if self.excess.total() > MOST_EXCESS * self.load_mwh > 0:
            yield self._doubt("overproduces by", self.excess, "load", self.load_mwh)

    def _doubt(self, verb: str, tally: Counter[str], whole: str, whole_mwh: float) -> str:
        mwh = tally.total()
        cause = _largest(tally)
        place = f", most of all at bus {_largest(self.shed_by_bus)}" if cause == "network" else ""
        return (
            f"Even perfect foresight {verb} {100 * mwh / whole_mwh:.3g}% of the {whole} "
            f"({mwh:,.0f} MWh{place}), so the ranking may say little about scenarios. The "
            f"likely cause: {CAUSES[cause][0].lower()}{CAUSES[cause][1:]}."
        )


def _largest(tally: Counter[str]) -> str:
    return tally.most_common(1)[0][0]


def strategy_doubts(days: pd.DataFrame, declared_not_random: Collection[str]) -> Iterator[str]:
    """`declared_not_random` names the user's strategies that lack `random: true`."""
    if "scenarios_returned" not in days:
        return
    for name, rows in days.dropna(subset="scenarios").groupby("strategy", sort=False):
        means = rows.groupby("cell", sort=False).scenarios_returned.mean()
        odd = {
            f"{mean:,.4g} at N = {cell.scenarios}": None
            for cell, mean in zip(cells_of(rows), means, strict=True)
            if abs(mean - cell.scenarios) > 1e-6
        }
        if odd:
            yield (
                f"own_strategies.{name} does not return N scenarios, but on average "
                f"{', '.join(odd)}. The tables have that in `scenarios_returned`. Return as many "
                "as `make` is given, to compare it with the others at the same N."
            )
        if name in declared_not_random and rows.replication.notna().any():
            yield (
                f"own_strategies.{name} draws random numbers, but ran only once, so it has no "
                "interval over seeds. Set `random: true` for it."
            )


def read_warnings(path: str, by_variant: Mapping[str, str]) -> list[str]:
    """Read the study's table of warnings, and then its variants'. What they share is said once."""
    found = {text: text for text in read_table(path).warning}
    for name in sorted(by_variant):
        for text in read_table(by_variant[name]).warning:
            found.setdefault(text, f"Variant {name}: {text}")
    return list(found.values())
