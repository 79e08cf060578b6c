"""`gen.csv`: which generators take part, their limits, and one linear cost each."""

import logging
from pathlib import Path

import numpy as np

from scenario_dispatch.arrays import Bools, Floats
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.rts_gmlc.buses import BusTable
from scenario_dispatch.readers.table import Table, key
from scenario_dispatch.system import Plants, Units

log = logging.getLogger(__name__)
# By 'Unit Type', 'Category' or 'Fuel', whichever is first to match. The rest is thermal.
_KINDS = {
    "wind": "wind",
    "hydro": "hydro",
    "ror": "hydro",
    "pv": "solar",
    "rtpv": "solar",
    "solar": "solar",
    "solarpv": "solar",
    "solarrtpv": "solar",
    "csp": "unused",
    "storage": "unused",
    "battery": "unused",
}


class GeneratorTable:
    def __init__(self, path: Path, buses: BusTable) -> None:
        self._table = table = Table.read(path, ["GEN UID", "Bus ID", "PMax MW"])
        self._buses = buses
        labels = list(zip(*map(table.texts, ("Unit Type", "Category", "Fuel")), strict=True))
        for row in [row for row, own in enumerate(labels) if not any(own)][:1]:
            raise table.error(row, "'Unit Type' is missing. Give one, such as CT, HYDRO or WIND.")
        self._kind = np.array(
            [next((_KINDS[k] for k in map(key, row) if k in _KINDS), "thermal") for row in labels]
        )

    def names(self, *kinds: str) -> list[str]:
        used = np.isin(self._kind, kinds)
        return [name for name, keep in zip(self._names(used), used, strict=True) if keep]

    def plants(self) -> Plants:
        used = self._require("wind plant", "wind")
        bus = self._buses.indices(self._table, "Bus ID", used)
        capacity_mw = self._table.required("PMax MW", used)
        return Plants(np.array(self.names("wind")), bus[used], capacity_mw[used])

    def units(self, with_solar: bool) -> Units:
        table = self._table
        kinds = ("thermal", "hydro", "solar") if with_solar else ("thermal", "hydro")
        used = self._require("conventional unit", *kinds)
        max_mw = table.required("PMax MW", used)
        thermal = (self._kind == "thermal") & (max_mw > 0)
        if table.has("PMin MW"):
            table.required("PMin MW", thermal)
        min_mw = table.optional("PMin MW", 0.0, used)
        for row in np.flatnonzero(used & (min_mw > max_mw))[:1]:
            raise table.error(
                int(row),
                f"'PMin MW' ({min_mw[row]:g}) is above 'PMax MW' ({max_mw[row]:g}). Correct one.",
            )
        ramp = table.required("Ramp Rate MW/Min", thermal)
        cost_per_mwh = self._cost_per_mwh(used, thermal)
        movable, fix = thermal & (min_mw < max_mw), "Correct the row if that is wrong."
        for row in np.flatnonzero(movable & (ramp == 0)).tolist():
            cause = "has a ramp rate of 0, so it keeps its first output for good"
            log.warning(table.error(row, f"this unit {cause}. {fix}"))
        for row in np.flatnonzero(movable & (cost_per_mwh == 0)).tolist():
            cause = "costs nothing, and counts as a thermal unit that is always there"
            log.warning(table.error(row, f"this unit {cause}. {fix}"))
        return Units(
            name=np.array(self.names(*kinds)),
            bus=self._buses.indices(table, "Bus ID", used)[used],
            min_mw=min_mw[used],
            max_mw=max_mw[used],
            ramp_mw_per_minute=table.optional("Ramp Rate MW/Min", np.inf, used)[used],
            cost_per_mwh=cost_per_mwh[used],
        )

    def _names(self, used: Bools) -> list[str]:
        return self._table.names("GEN UID", used | np.isin(self._kind, ("wind", "thermal")))

    def _require(self, what: str, *kinds: str) -> Bools:
        if not (used := np.isin(self._kind, kinds)).any():
            raise StudyError(
                f"{self._table.source}: has no {what}, and the study needs one. "
                "Wind plants are the rows whose 'Unit Type' is WIND."
            )
        return used

    def _cost_per_mwh(self, used: Bools, thermal: Bools) -> Floats:
        """Fuel price times the average heat rate at full load, plus VOM."""
        price = np.where(thermal, self._table.required("Fuel Price $/MMBTU", thermal), 0.0)
        fuel_per_mwh = price * self._heat_rate(price > 0) / 1000  # BTU/kWh to MMBTU/MWh
        return np.where(price > 0, fuel_per_mwh, 0.0) + self._table.optional("VOM", 0.0, used)

    def _heat_rate(self, burns: Bools) -> Floats:
        """The average at the curve's last point, from the first point's and the increments."""
        table = self._table
        if not burns.any():
            return np.zeros(len(table))
        first_rate = table.required("HR_avg_0", burns)
        if not table.has("Output_pct_1"):
            return first_rate
        share = table.required("Output_pct_0", burns)
        heat, ended, point = first_rate * share, ~burns, 1
        while table.has(column := f"Output_pct_{point}"):
            # Short curves are padded with NA, empty cells or zeros.
            next_share = table.optional(column, 0.0, burns)
            given = burns & (next_share > 0)
            for row in np.flatnonzero(given & (ended | (next_share < share)))[:1]:
                raise table.error(
                    int(row),
                    f"'{column}' follows a missing or higher point of the heat-rate curve. "
                    "Give the points in rising order, without holes.",
                )
            if given.any():
                rate = table.required(f"HR_incr_{point}", given)
                heat = np.where(given, heat + rate * (next_share - share), heat)
            elif table.has(f"HR_incr_{point}"):
                rate = table.optional(f"HR_incr_{point}", 0.0, burns)
            else:
                rate = np.zeros(len(table))
            for row in np.flatnonzero(burns & ~given & (rate > 0) & (share < 1))[:1]:
                raise table.error(int(row), f"'{column}' is missing beside its heat rate. Add it.")
            share, ended, point = np.where(given, next_share, share), ended | ~given, point + 1
        return np.divide(heat, share, out=first_rate.copy(), where=share > 0)
