"""`gen`, `gencost`, `genfuel` and `gentype`."""

import logging

import numpy as np

from scenario_dispatch.arrays import Bools, Floats
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.matpower.case_file import CaseFile, Matrix
from scenario_dispatch.readers.matpower.network import Network
from scenario_dispatch.readers.unit_kinds import classify, label_of, taken_as
from scenario_dispatch.system import Inventory, Plants, Units

log = logging.getLogger(__name__)
PIECEWISE, POLYNOMIAL = 1, 2
RAMP_MINUTES = {17: 1, 18: 10, 19: 30}  # by column: RAMP_AGC, RAMP_10 and RAMP_30


class Generators:
    def __init__(self, case: CaseFile, network: Network, with_solar: bool) -> None:
        self._case, self._gen = case, case.matrix("gen")
        gen = self._gen
        self._bus = network.index(gen, 1)
        in_service = (gen.column(8, "GEN_STATUS") > 0) & (self._bus >= 0)
        self._max_mw = gen.column(9, "PMAX", in_service)
        labels = list(zip(*(case.texts(n, len(gen)) for n in ("genfuel", "gentype")), strict=True))
        kinds = classify(labels, in_service, case.source)
        roles = taken_as(kinds, in_service, with_solar, "the case has no series for it")
        idle = in_service & (self._max_mw <= 0)
        self._roles = np.where(idle, "left out: produces nothing", roles)
        self._name = np.array([f"gen{row + 1}" for row in range(len(gen))], str)
        self.inventory = Inventory(
            np.array([label_of(row[:1]) for row in labels]), self._roles, self._max_mw
        )
        used = np.isin(self._roles, ("thermal", "hydro", "wind", "solar"))
        gen.refuse(used & np.isinf(self._max_mw), "PMAX is endless. Give the unit's capacity.")

    def plants(self, key: str) -> Plants:
        used = self._roles == key
        return Plants(self._name[used], self._bus[used], self._max_mw[used])

    def units(self) -> Units:
        gen, source = self._gen, self._case.source
        if not (used := np.isin(self._roles, ("thermal", "hydro"))).any():
            raise StudyError(f"{source}: has no conventional unit in service. Add one.")
        min_mw = gen.column(10, "PMIN", used)
        gen.refuse(used & (min_mw > self._max_mw), "PMIN is above PMAX. Correct one.")
        for row in (drawing := np.flatnonzero((min_mw < 0) & (gen.optional(8) > 0)))[:1].tolist():
            log.warning(
                f"{gen.where(row)}: PMIN is negative ({len(drawing)} such in all). Pumping and "
                "dispatchable load are not modelled, so no unit draws power."
            )
        unmodelled = np.char.endswith(self._roles, "not modelled") | np.char.endswith(
            self._roles, "for it"
        )
        if unmodelled.any():
            log.warning(
                f"{source}: {unmodelled.sum()} solar, storage and like units, of "
                f"{self._max_mw[unmodelled].sum():,.0f} MW, are left out."
            )
        ramp = np.full(len(gen), np.inf)
        for position, minutes in reversed(RAMP_MINUTES.items()):
            ramp = np.where(gen.optional(position) > 0, gen.optional(position) / minutes, ramp)
        cost_per_mwh = self._cost_per_mwh(used)
        for row in (free := np.flatnonzero((self._roles == "thermal") & (cost_per_mwh == 0)))[
            :1
        ].tolist():
            log.warning(
                f"{gen.where(row)}: costs nothing, and counts as a thermal unit that is always "
                f"there ({len(free)} such in all). If it is wind or solar, say so in `genfuel`."
            )
        return Units(
            name=self._name[used],
            bus=self._bus[used],
            min_mw=np.maximum(min_mw[used], 0),
            max_mw=self._max_mw[used],
            ramp_mw_per_minute=ramp[used],
            cost_per_mwh=cost_per_mwh[used],
        )

    def _cost_per_mwh(self, used: Bools) -> Floats:
        """The average at full load. Rows after the first for each unit price reactive power."""
        costs = self._case.matrix("gencost", ragged=True)
        if len(costs) not in (len(used), 2 * len(used)):
            raise StudyError(
                f"{costs.source}: `gencost` has {len(costs)} rows for {len(used)} generators. "
                "Give one for each."
            )
        average = np.full(len(used), np.nan)
        for row in np.flatnonzero(used).tolist():
            average[row] = _per_hour(costs, row, self._max_mw[row]) / self._max_mw[row]
        return average


def _per_hour(costs: Matrix, row: int, output_mw: float) -> float:
    model, count = costs.optional(1)[row], np.nan_to_num(costs.optional(4)[row])
    size = int(count) * (2 if model == PIECEWISE else 1)
    terms = costs.values[row, 4 : 4 + size]
    if len(terms) == size and np.isfinite(terms).all():
        if model == POLYNOMIAL:
            return float(np.polyval(terms, output_mw))
        mw, dollars = terms[::2], terms[1::2]
        if model == PIECEWISE and len(mw) > 1 and (np.diff(mw) > 0).all():
            # MATPOWER carries the end segments on.
            i = int(np.clip(mw.searchsorted(output_mw), 1, len(mw) - 1))
            slope = (dollars[i] - dollars[i - 1]) / (mw[i] - mw[i - 1])
            return float(dollars[i] + slope * (output_mw - mw[i]))
    raise StudyError(
        f"{costs.where(row)}: is no cost. Give model 2 with NCOST coefficients, or model 1 with "
        "NCOST points in rising order."
    )
