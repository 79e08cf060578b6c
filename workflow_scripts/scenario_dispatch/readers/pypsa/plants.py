"""Reads the wind or the solar generators as plants, with those that the config adds."""

import numpy as np
import pandas as pd

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.data.system import Plants
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.added_plants import Added, AddedPlants
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.pypsa.buses import BusTable
from scenario_dispatch.readers.pypsa.components import OF_COMMITMENT, Components
from scenario_dispatch.readers.pypsa.generators import available_pu

OF_PLANT = ("bus", "p_max_pu", "marginal_cost", "efficiency", *OF_COMMITMENT)
NO_GENERATOR = -1


def with_given_capacities(generators: Components, added: Added, kind: str) -> Components:
    """An added plant that has the name of one of these generators gives it a capacity."""
    nominal = pd.Series(generators.nominal, generators.static.index)
    for name in nominal.index.intersection(list(added)):
        bus, given_bus = generators.static.bus[name], added[name].get("bus")
        if given_bus is not None and str(given_bus) != bus:
            raise StudyError(
                f"{kind}.plants.{name}.bus: {generators.source} has that generator at bus {bus}. "
                "Leave the bus out, or give the new plant another name."
            )
        nominal[name] = added[name]["capacity_mw"]
    return generators.with_columns(nominal.to_frame("nominal"))


class PlantTable:
    """`generators` are all those of the `kind`, which is "wind" or "solar", built or not."""

    def __init__(self, generators: Components, added: Added, kind: str, buses: BusTable) -> None:
        self._kind = kind
        self._generators = generators = with_given_capacities(generators, added, kind)
        new = {name: added[name] for name in sorted(added) if name not in generators.name}
        for name, plant in new.items():
            if plant.get("bus") is None and len(generators):
                raise StudyError(
                    f"{kind}.plants.{name}: {generators.source} has no {kind} generator of that "
                    f"name. Name one, such as {str(generators.name[0])!r}, or give a `bus`."
                )
        self.added = AddedPlants(new, None) if kind == "wind" else AddedPlants(None, new)

        self.built = built = generators.built()
        own = Plants(built.name, buses.index(built), built.nominal * self._peak_pu(built))
        self.plants = self.added.after(
            own, kind, buses.names.tolist(), generators.source, needed=False
        )
        at_buses = [self._generator_at(str(plant["bus"]), name) for name, plant in new.items()]
        # The generator whose series and cost each plant takes.
        self._followed = np.array([*np.flatnonzero(generators.nominal > 0), *at_buses], np.int64)
        self.followed = generators.chosen(np.isin(np.arange(len(generators)), self._followed))
        self.followed.require_only(OF_PLANT)

    @property
    def unbuilt(self) -> Components:
        return self._generators.chosen(self._generators.nominal == 0)

    @property
    def cost_per_mwh(self) -> Floats:
        """A plant at a bus without such a generator costs nothing."""
        cost_per_mwh = self.followed.steady("marginal_cost")
        self.followed.refuse(np.isinf(cost_per_mwh), "has an infinite marginal_cost. Correct it.")
        return np.append(cost_per_mwh, 0.0)[self._place]

    def require_some(self) -> None:
        kind, source = self._kind, self._generators.source
        if len(self.plants.name):
            return
        if len(self._generators):
            name = str(self._generators.name[0])
            raise StudyError(
                f"{source}: its {kind} generators have no capacity. Give some of them one, as in "
                f"`{kind}: {{plants: {{{name}: {{capacity_mw: 300}}}}}}`."
            )
        raise StudyError(
            f"{source}: has no generator whose carrier says {kind}, and the settings need one. Set "
            f"the carrier of such generators to {kind}, add a plant with metered data under "
            f"`{kind}.plants`, or leave {kind} out of `uncertain`."
        )

    def output(self) -> tuple[Floats, Ints]:
        """Return (snapshots, plants), and a number for each plant that its series gives it."""
        if NO_GENERATOR in self._followed:
            name = self.plants.name[first_true(self._followed == NO_GENERATOR)]
            raise StudyError(
                f"{self._kind}.plants.{name}: {self._generators.source} has no {self._kind} "
                "generator at that bus, so the plant has no series. Choose a bus that has one, or "
                f"give metered {self._kind}."
            )
        factor = available_pu(self.followed) / self._peak_pu(self.followed)
        series, _ = pd.factorize(np.array([column.tobytes() for column in factor.T], object))
        return factor[:, self._place] * self.plants.capacity_mw, series[self._place]

    @property
    def _place(self) -> Ints:
        """Where each plant's generator is among those `followed`."""
        used = np.unique(self._followed[self._followed != NO_GENERATOR])
        return np.where(self._followed == NO_GENERATOR, -1, used.searchsorted(self._followed))

    def _generator_at(self, bus: str, plant: str) -> int:
        at_bus = np.flatnonzero(self._generators.texts("bus") == bus)
        if len(at_bus) > 1:
            names = " and ".join(map(repr, self._generators.name[at_bus[:2]].tolist()))
            raise StudyError(
                f"{self._kind}.plants.{plant}: bus {bus} has several {self._kind} generators, such "
                f"as {names}. Give the plant the name of one, and its whole capacity."
            )
        return int(at_bus[0]) if len(at_bus) else NO_GENERATOR

    @staticmethod
    def _peak_pu(generators: Components) -> Floats:
        """A series that goes above 1 shows a capacity above p_nom."""
        return np.asarray(available_pu(generators).max(axis=0, initial=1.0))
