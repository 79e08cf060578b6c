"""Finds the buses of the power system, and reads their load."""

import re
from functools import cached_property

import numpy as np
import pandas as pd

from scenario_dispatch.common.arrays import Bools, Floats, Ints, Texts
from scenario_dispatch.data.system import Buses
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.pypsa.components import Components
from scenario_dispatch.readers.pypsa.network import Network

ELECTRIC = re.compile(r"|(hv)?[ad]c|el(ec\w*)?|power|(low|medium|high) voltage", re.IGNORECASE)
SHAPE_DECIMALS = 6  # loads whose shapes agree this far form one area


class BusTable:
    """`generators` are those that take part. They show which buses have more than a store."""

    def __init__(self, network: Network, generators: Components) -> None:
        self._network = network
        buses, loads = network.components("Bus"), network.components("Load")
        loads.require_only(("bus", "p_set", "sign"))
        self._has_load = np.asarray(network.load_mw.any(axis=0))
        self._loads = loads.chosen(self._has_load)
        self._carrier = dict(zip(buses.name.tolist(), buses.texts("carrier").tolist(), strict=True))

        branches = [network.components(kind).built() for kind in ("Line", "Transformer")]
        ends = [one.texts(end) for one in branches for end in ("bus0", "bus1")]
        has_line = np.isin(buses.name, np.concatenate(ends))
        others = (generators, self._loads, network.components("StorageUnit").built())
        has_more = np.isin(buses.name, np.concatenate([one.texts("bus") for one in others]))
        has_store = np.isin(buses.name, network.components("Store").texts("bus"))
        is_of_store = has_store & ~has_line & ~has_more

        self.of_stores: Texts = buses.name[is_of_store]  # they have only stores and links
        self._buses = buses.chosen(self._is_electric(buses, has_line) & ~is_of_store)
        self.names: Texts = self._buses.name

    def index(self, components: Components, end: str = "bus") -> Ints:
        """Number each one's bus. A component at a bus of another carrier is refused."""
        names = components.texts(end)
        index = pd.Index(self.names).get_indexer(names)
        if (index < 0).any():
            carriers = sorted({self._carrier[name] for name in names[index < 0].tolist()})
            components.refuse(
                index < 0,
                f"is at a bus whose carrier is {' or '.join(map(repr, carriers[:5]))}. Only "
                "electricity is modelled. Remove those buses and what is attached to them, and "
                "give the power that they draw as a load. If a bus is electric, call its carrier "
                "AC.",
            )
        return np.asarray(index, np.int64)

    @property
    def is_dc(self) -> Bools:
        """PyPSA takes the resistance of a line whose buses have any carrier but AC."""
        return np.asarray(self._buses.texts("carrier") != "AC")

    @property
    def area_load_mw(self) -> Floats:
        """(snapshots, areas)"""
        return self._areas[0]

    def buses(self) -> Buses:
        area_load_mw, share = self._areas
        longitude, latitude = self._buses.steady("x"), self._buses.steady("y")
        is_placed = ((longitude != 0) | (latitude != 0)) & self._network.has_degrees
        is_placed &= (np.abs(latitude) <= 90) & (np.abs(longitude) <= 360)
        return Buses(
            name=self.names,
            latitude=np.where(is_placed, latitude, np.nan),
            longitude=np.where(is_placed, longitude, np.nan),
            load_share=share,
            nominal_mw=area_load_mw.mean(axis=0) @ share,
            shunt_mw=np.zeros(len(self.names)),  # PyPSA's optimisation has none either
        )

    @cached_property
    def _areas(self) -> tuple[Floats, Floats]:
        """Return each area's load, and its buses' shares. An area is all the loads of one shape."""
        if not len(self._loads):
            raise StudyError(f"{self._network.source}: has no load. Give its loads a p_set.")
        load_mw, bus = self._network.load_mw[:, self._has_load], self.index(self._loads)
        self._loads.refuse(np.isinf(load_mw).any(axis=0), "has an infinite p_set. Correct it.")
        size_mw = np.abs(load_mw).mean(axis=0)
        shapes = [column.tobytes() for column in (load_mw / size_mw).round(SHAPE_DECIMALS).T]
        area, distinct = pd.factorize(np.array(shapes, object))
        area_load_mw = np.zeros((len(distinct), len(load_mw)))
        np.add.at(area_load_mw, area, load_mw.T)
        share = np.zeros((len(distinct), len(self.names)))
        np.add.at(share, (area, bus), size_mw)
        return area_load_mw.T, share / share.sum(axis=1, keepdims=True)

    def _is_electric(self, buses: Components, has_line: Bools) -> Bools:
        """A carrier is electric by its name, or if it has lines, or if it is the only one."""
        carrier = buses.texts("carrier")
        is_named = np.array([bool(ELECTRIC.fullmatch(one.strip())) for one in carrier.tolist()])
        return np.asarray(is_named | np.isin(carrier, carrier[has_line]) | (len({*carrier}) == 1))
