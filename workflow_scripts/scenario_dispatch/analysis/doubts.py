"""Reasons to distrust a study's ranking, which the terminal and the report give first."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from scenario_dispatch.analysis.frames import cells_of, read_table
from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window

# From these shares on: of the load, of the wind and solar, and of the load.
SHED, SPILLED, EXCESS = 1e-5, 0.25, 0.01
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
    "surplus": "There is more wind and solar than load. Look at `wind.scale`, `wind.capacity_mw` "
    "and `load.scale`",
    "trapped": "Output lies behind a full line. Look at the lines' ratings and the plants' buses, "
    "or set `network: copper-plate`",
    "dear wind": "Units cost less than wind does. Look at `costs.wind`, and at the units' costs",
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
        units, costs, hours = window.system.units, self.costs, window.hours
        load_mw, plant_mw = window.total_load_mw, window.plant_mw.sum(axis=1)
        self.load_mwh += load_mw.sum() * hours
        self.plant_mwh += plant_mw.sum() * hours
        self.shed_by_bus.update(dict(zip(buses.bus, buses.unserved_mwh, strict=True)))

        def cheaper_mw(limit_mw: Floats, rate: float) -> Floats:
            return np.asarray(units.by_segment(limit_mw) @ (units.segment_cost_per_mwh < rate))

        def explain(tally: Counter[str], column: str, causes: dict[str, Floats], rest: str) -> None:
            """Each cause takes what it can explain, beyond those before it."""
            amount_mw, explained_mw = run[column].to_numpy(), np.zeros(len(run))
            for cause, mw in (causes | {rest: amount_mw}).items():
                so_far_mw = np.clip(mw, explained_mw, amount_mw)
                tally[cause] += (so_far_mw - explained_mw).sum() * hours
                explained_mw = so_far_mw

        net_mw, least_mw = load_mw - plant_mw, window.min_mw.sum(axis=1)
        most_mw = units.max_mw if window.is_committed else window.max_mw
        short = {
            "capacity": net_mw - most_mw.sum(axis=-1),
            "cost": net_mw - cheaper_mw(most_mw, costs.loss_of_load),
            "commitment": net_mw - cheaper_mw(window.max_mw, costs.loss_of_load),
        }
        spare = {
            "surplus": -net_mw,
            "minimum": least_mw - net_mw,
            "dear wind": cheaper_mw(window.max_mw, costs.wind - costs.spill) - net_mw,
        }
        is_network = window.system.is_network
        explain(self.shed, "unserved_mw", short, "network" if is_network else "ramps")
        explain(self.spilled, "spill_mw", spare, "trapped" if is_network else "ramps")
        too_much = {"minimum": least_mw - load_mw}
        explain(self.excess, "excess_mw", too_much, "trapped" if is_network else "ramps")

    def doubts(self) -> Iterator[str]:
        for verb, tally, whole, whole_mwh, least in (
            ("sheds", self.shed, "load", self.load_mwh, SHED),
            ("spills", self.spilled, "wind and solar", self.plant_mwh, SPILLED),
            ("overproduces by", self.excess, "load", self.load_mwh, EXCESS),
        ):
            if (mwh := tally.total()) > least * whole_mwh > 0:
                cause, bus = tally.most_common(1)[0][0], self.shed_by_bus.most_common(1)[0][0]
                place = f", most of all at bus {bus}" if cause == "network" else ""
                yield (
                    f"Even perfect foresight {verb} {100 * mwh / whole_mwh:.3g}% of the {whole} "
                    f"({mwh:,.0f} MWh{place}), so the ranking may say little about scenarios. The "
                    f"likely cause: {CAUSES[cause][0].lower()}{CAUSES[cause][1:]}."
                )


def strategy_doubts(days: pd.DataFrame, declared_fixed: Collection[str]) -> Iterator[str]:
    """`declared_fixed` names the user's strategies that do not have `random: true`."""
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
        if name in declared_fixed and rows.replication.notna().any():
            yield (
                f"own_strategies.{name} draws random numbers, but ran only once, so it has no "
                "interval over seeds. Set `random: true` for it."
            )


def read_warnings(paths: Sequence[str], variants: Sequence[str]) -> list[str]:
    """From the study's table and then its variants'. What they share is said once."""
    found: dict[str, str] = {}
    for path, start in zip(paths, ["", *(f"Variant {name}: " for name in variants)], strict=True):
        for text in read_table(path).warning:
            found.setdefault(text, start + text)
    return list(found.values())
