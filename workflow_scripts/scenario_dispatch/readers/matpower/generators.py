"""`gen` and `gencost`, with the types in `genfuel`, `gentype` or `gen_name`."""

import logging
from functools import cached_property, partial

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Texts
from scenario_dispatch.data.cost_curves import Curve, through_points
from scenario_dispatch.data.system import Inventory, Plants, Units
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.matpower.network import Network
from scenario_dispatch.readers.matpower.tables import Case, Matrix
from scenario_dispatch.readers.plausibility import is_implausible
from scenario_dispatch.readers.unit_kinds import classify, fleet_share, label_of, taken_as

log = logging.getLogger(__name__)
PIECEWISE, POLYNOMIAL = 1, 2
RAMP_MINUTES = {17: 1, 18: 10, 19: 30}  # by column: RAMP_AGC, RAMP_10 and RAMP_30


class Generators:
    def __init__(self, case: Case, network: Network, with_solar: bool) -> None:
        self._case, self._gen = case, case.matrix("gen")
        gen = self._gen
        self._bus = network.index(gen, 1)
        in_service = (gen.column(8, "GEN_STATUS") > 0) & (self._bus >= 0)
        self._max_mw = gen.column(9, "PMAX", in_service)
        labels = list(
            zip(*(self._texts(n)[:, 0].tolist() for n in ("genfuel", "gentype")), strict=True)
        )
        named = self._texts("gen_name", several=True)
        self._name = np.array([f"gen{row + 1}" for row in range(len(gen))], str)
        if named.shape[1] > 1 and not any(map(any, labels)):  # a name, a type and a fuel
            labels = list(map(tuple, named[:, 1:].tolist()))
            if len(set(named[:, 0]) - {""}) == len(gen):
                self._name = named[:, 0]
        self._in_service = in_service
        kinds = classify(labels, in_service, self._max_mw, case.source)
        roles = taken_as(kinds, in_service, with_solar, "the case has no series for it")
        idle = in_service & (self._max_mw <= 0)
        self._roles = np.where(idle, "left out: produces nothing", roles)
        shown = [
            label_of(row[:1] if row[0] and kind != "storage" else row)
            for row, kind in zip(labels, kinds, strict=True)
        ]
        self.inventory = Inventory(np.array(shown), self._roles, self._max_mw)
        self._is_unit = np.isin(self._roles, ("thermal", "hydro"))
        used = np.isin(self._roles, ("thermal", "hydro", "wind", "solar"))
        gen.refuse(used & np.isinf(self._max_mw), "PMAX is infinite. Give the unit's capacity.")

    def plants(self, key: str) -> Plants:
        used = self._roles == key
        return Plants(self._name[used], self._bus[used], self._max_mw[used])

    def units(self) -> Units:
        gen, source, used = self._gen, self._case.source, self._is_unit
        if not used.any():
            raise StudyError(f"{source}: has no conventional unit in service. Add one.")
        min_mw = gen.column(10, "PMIN", used)
        gen.refuse(used & (min_mw > self._max_mw), "PMIN is above PMAX. Correct one.")
        for row in np.flatnonzero(drawing := (min_mw < 0) & self._in_service)[:1].tolist():
            log.warning(
                f"{gen.where(row)}: PMIN is negative ({self._share(drawing)}). Pumping and "
                "dispatchable load are not modelled, so no unit draws power."
            )
        unmodelled = np.array([role.endswith(("not modelled", "for it")) for role in self._roles])
        if unmodelled.any():
            log.warning(
                f"{source}: solar, storage and like units are left out ({self._share(unmodelled)})."
            )
        ramp = np.full(len(gen), np.inf)
        for position, minutes in reversed(RAMP_MINUTES.items()):
            given = gen.optional(position, used=used)
            ramp = np.where(given > 0, given / minutes, ramp)
        free = (self._roles == "thermal") & (self._cost_per_mwh == 0)
        for row in np.flatnonzero(free)[:1].tolist():
            log.warning(
                f"{gen.where(row)}: costs nothing, and counts as a thermal unit that is always "
                f"there ({self._share(free)}). If it is wind or solar, say so in `genfuel`."
            )
        return Units(
            name=self._name[used],
            bus=self._bus[used],
            min_mw=np.maximum(min_mw[used], 0),
            max_mw=self._max_mw[used],
            ramp_mw_per_minute=ramp[used],
            cost_per_mwh=self._cost_per_mwh[used],
        )

    def cost_doubts(self) -> list[str]:
        odd = (self._roles == "thermal") & is_implausible(cost := self._cost_per_mwh)
        return [
            f"{self._gen.where(row)}: {self._name[row]} costs {cost[row]:,.6g} $/MWh, "
            f"which is implausible ({self._share(odd)}). Give `gencost` in dollars an hour for an "
            "output in MW, not per unit. If it is hydro or wind, say so in `genfuel`."
            for row in np.flatnonzero(odd)[:1].tolist()
        ]

    @cached_property
    def curves(self) -> list[Curve]:
        """Of the units. Rows after the first for each generator price reactive power."""
        costs, count = self._case.matrix("gencost", ragged=True), len(self._gen)
        if len(costs) not in (count, 2 * count):
            raise StudyError(
                f"{costs.source}: `gencost` has {len(costs)} rows for {count} generators. "
                "Give one for each."
            )
        return [_curve(costs, row) for row in np.flatnonzero(self._is_unit).tolist()]

    @cached_property
    def _cost_per_mwh(self) -> Floats:
        """The average at full load."""
        average = np.full(len(self._gen), np.nan)
        for row, curve in zip(np.flatnonzero(self._is_unit), self.curves, strict=True):
            average[row] = curve.per_hour(self._max_mw[[row]]).item() / self._max_mw[row]
        return average

    def _share(self, rows: Bools) -> str:
        return fleet_share(rows, self._max_mw, self._in_service)

    def _texts(self, name: str, *, several: bool = False) -> Texts:
        """(generators, columns). Mere names need not fit the generators, but types must."""
        texts, count = self._case.texts(name), max(len(self._gen), 1)
        if texts and (len(texts) == count or (several and len(texts) % count == 0)):
            return np.array(texts).reshape(count, -1)
        if texts and not several:
            raise StudyError(
                f"{self._case.source}: `{name}` has {len(texts)} names for {count} rows. "
                "Give one for each."
            )
        return np.full((len(self._gen), 1), "")


def _curve(costs: Matrix, row: int) -> Curve:
    model, _, _, count = np.nan_to_num(np.pad(costs.values[row], (0, 4))[:4], nan=-1, posinf=-1)
    size = int(count) * (2 if model == PIECEWISE else 1)
    terms = costs.values[row, 4 : 4 + size]
    if len(terms) == size and np.isfinite(terms).all():
        if model == POLYNOMIAL:
            return Curve(lambda mw: np.asarray(np.polyval(terms, mw), float))
        if model == PIECEWISE and size:
            # Short curves are padded with zeros, or by giving a point again.
            points = terms.reshape(-1, 2)
            points = points[: np.flatnonzero(points.any(axis=1)).max(initial=0) + 1]
            mw, dollars = points[np.diff(points, axis=0, prepend=np.nan).any(axis=1)].T
            if len(mw) > 1 and (np.diff(mw) > 0).all():
                return Curve(partial(through_points, mw, dollars), mw)
    raise StudyError(
        f"{costs.where(row)}: is no cost. Give model 2 with NCOST coefficients, or model 1 with "
        "NCOST points in rising order."
    )
