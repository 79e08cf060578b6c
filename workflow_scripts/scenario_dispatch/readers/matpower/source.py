"""A whole system from a MATPOWER case. It has no series, so it borrows RTS-GMLC's."""

import logging
from dataclasses import replace
from pathlib import Path

import numpy as np

from scenario_dispatch.common.files import PathLike
from scenario_dispatch.data.cost_curves import Curve
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Series
from scenario_dispatch.data.system import (
    Branches,
    Fleet,
    PlacedPlants,
    Plants,
    System,
    Units,
    UnitSeries,
)
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.added_plants import (
    Added,
    borrowed,
    listed_with,
    required,
    with_added,
)
from scenario_dispatch.readers.matpower.case_file import CaseFile
from scenario_dispatch.readers.matpower.generators import Generators
from scenario_dispatch.readers.matpower.mat_file import MatFile
from scenario_dispatch.readers.matpower.network import Network
from scenario_dispatch.readers.matpower.tables import READ, Case
from scenario_dispatch.readers.rts_gmlc.source import SystemFolder
from scenario_dispatch.readers.sources import Part, SystemSource

log = logging.getLogger(__name__)


class MatpowerCase(SystemSource):
    own_load = "RTS-GMLC's total, scaled so that the year's peak is the case's load"
    own_wind = "simulated: the plants take RTS-GMLC's four capacity factors in turn"
    own_solar = "simulated: the plants take the capacity factors of RTS-GMLC's in turn"

    def __init__(
        self, path: PathLike, plants: Added | None = None, solar: Added | None = None
    ) -> None:
        self._added_solar = solar or {}
        self._path, self._added, self._lender = (
            Path(path).expanduser(),
            plants or {},
            SystemFolder(None),
        )
        self._case: Case = (MatFile if self._path.suffix.lower() == ".mat" else CaseFile)(
            self._path
        )
        self._network = Network(self._case)
        self._generators = Generators(self._case, self._network, solar is not None)

    def files(self, *parts: Part) -> list[Path]:
        lent = [part for part in parts if part in ("load", "wind", "solar")]
        return [self._path, *(self._lender.files(*lent) if lent else [])]

    def system(
        self,
        interval_minutes: int,
        network: bool,
        renewable_series: bool,
        load: Series | None = None,
    ) -> System:
        source = self._case.source
        if others := [
            n
            for n in self._case.names
            if n not in (*READ, "version", "areas") and not n.endswith("_name")
        ]:
            log.warning(f"{source}: these fields are not modelled: {', '.join(others)}.")
        if renewable_series:
            log.warning(
                f"system.renewable_series does nothing, because {source} has no series. To keep "
                "its solar units, add solar to `uncertain`."
            )
        load = load or self.load(interval_minutes)
        system = System(
            units=self._generators.units(),
            plants=self.plants(needed=False),
            buses=self._network.buses(),
            lines=self._network.lines() if network else Branches.none(),
            links=self._network.links() if network else Branches.none(),
            load=load,
            unit_series=UnitSeries.none(load),
            inventory=listed_with(
                listed_with(self._generators.inventory, self._added), self._added_solar, "solar"
            ),
            is_network=True,
            doubts=np.array(self._generators.cost_doubts(), str),
        )
        return system if network else system.flattened()

    def size(self) -> tuple[int, int]:
        return len(self._network.names), len(self._generators.inventory.label) + len(self._added)

    def plants(self, key: str = "wind", *, needed: bool = True) -> Plants:
        added = self._added if key == "wind" else self._added_solar
        places = self._network.names, self._case.source, key
        plants = with_added(self._generators.plants(key), added, *places)
        return required(plants, *places) if needed else plants

    def placed_plants(self) -> PlacedPlants:
        raise StudyError(
            f"{self._case.source}: has no coordinates, and WIND Toolkit sites are chosen by "
            "distance. Use metered wind, or a system in the RTS-GMLC layout."
        )

    def load(self, interval_minutes: int) -> Series:
        lent = self._lender.load(interval_minutes)
        total_mw = lent.values_mw.sum(axis=1, keepdims=True)
        return replace(
            lent, values_mw=total_mw * (self._network.load_mw.sum() / np.nanmax(total_mw))
        )

    def wind(self, interval_minutes: int) -> Profiles:
        return borrowed(self._lender.wind(interval_minutes), self.plants())

    def solar(self, interval_minutes: int) -> Profiles:
        return borrowed(self._lender.solar(interval_minutes), self.plants("solar"))

    def curves(self, units: Units, renewable_series: bool) -> list[Curve]:
        return self._generators.curves

    def fleet(self, units: Units, renewable_series: bool) -> Fleet:
        raise StudyError(
            f"{self._case.source}: `commitment: day-ahead` needs each unit's 'Min Up Time Hr' and "
            "'Min Down Time Hr', which a MATPOWER case does not have. Write the system in the "
            "RTS-GMLC layout, or set `commitment: none`."
        )
