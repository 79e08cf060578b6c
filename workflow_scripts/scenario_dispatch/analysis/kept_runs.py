"""The intervals of the runs that `compare` makes, if its caller wants them."""

import pandas as pd

from scenario_dispatch.analysis.frames import cell_columns
from scenario_dispatch.analysis.runs import typed
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.run import Replication
from scenario_dispatch.dispatch.totals import interval_columns
from scenario_dispatch.strategies.cells import Cell


class KeptRuns:
    def __init__(self, keeps_units: bool) -> None:
        self.keeps_units = keeps_units
        self._intervals: list[pd.DataFrame] = []
        self._units: list[pd.DataFrame] = []

    def add(self, window: Window, cell: Cell, replication: Replication) -> None:
        run = {"week": str(window.first_day), **cell_columns(cell)}
        keys = run | {"replication": replication.number, "time": window.time}
        self._intervals.append(pd.DataFrame(keys | interval_columns(window, replication.run)))
        if self.keeps_units:
            output_mw = {f"{name}_mw": mw for name, mw in replication.run.unit_mw.items()}
            self._units.append(pd.DataFrame(keys | output_mw))

    def tables(self) -> dict[str, pd.DataFrame]:
        frames = {"intervals": self._intervals, "unit_output": self._units}
        return {
            name: typed(pd.concat(parts)).astype({"replication": "Int64"})
            for name, parts in frames.items()
            if parts
        }
