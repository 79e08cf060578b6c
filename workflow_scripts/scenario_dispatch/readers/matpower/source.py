"""Reads a whole system from a MATPOWER case. A case has no series, so RTS-GMLC's are used."""

import logging
from dataclasses import replace
from pathlib import Path

import numpy as np

from scenario_dispatch.common.files import PathLike
from scenario_dispatch.common.words import counted
from scenario_dispatch.data.cost_curves import Curve
from scenario_dispatch.data.flexibility import Batteries, Roster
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
from scenario_dispatch.readers.added_plants import BORROWED, Added, AddedPlants, profiles_like
from scenario_dispatch.readers.matpower.case_file import CaseFile
from scenario_dispatch.readers.matpower.generators import Generators
from scenario_dispatch.readers.matpower.mat_file import MatFile
from scenario_dispatch.readers.matpower.network import Network
from scenario_dispatch.readers.matpower.tables import USED_FIELDS, Case
from scenario_dispatch.readers.rts_gmlc.source import SystemFolder
from scenario_dispatch.readers.sources import Part, SystemSource

log = logging.getLogger(__name__)


class MatpowerCase(SystemSource):
    """`plants` and `solar` are the wind and solar plants that the config adds.

    If `solar` is None, the case's own solar generators are left out.
    """

    own_load = "RTS-GMLC's total, scaled so that the year's peak is the case's load"
    own_wind = "simulated: the plants take RTS-GMLC's four capacity factors in turn"
    own_solar = "simulated: the plants take the capacity factors of RTS-GMLC's in turn"

    def __init__(
        self, path: PathLike, plants: Added | None = None, solar: Added | None = None
    ) -> None:
        self._path = Path(path).expanduser()
        self._added = AddedPlants(plants, solar)
        self._rts_gmlc = SystemFolder(None)
        is_binary = self._path.suffix.lower() == ".mat"
        self._case: Case = MatFile(self._path) if is_binary else CaseFile(self._path)
        self._network = Network(self._case)
        self._generators = Generators(self._case, self._network, with_solar=solar is not None)

    def files(self, *parts: Part) -> list[Path]:
        series_parts = [part for part in parts if part in ("load", "wind", "solar")]
        if not series_parts:
            return [self._path]
        return [self._path, *self._rts_gmlc.files(*series_parts)]

    def system(
        self,
        interval_minutes: int,
        network: bool,
        renewable_series: bool,
        load: Series | None = None,
    ) -> System:
        source = self._case.source
        ignored = [name for name in self._case.names if _is_not_modelled(name)]
        if ignored:
            log.warning(f"{source}: these fields are not modelled: {', '.join(ignored)}.")
        if renewable_series:
            log.warning(
                f"system.renewable_series does nothing, because {source} has no series. To keep "
                "its solar units, add solar to `uncertain`."
            )
        load = load or self.load(interval_minutes)
        buses = self._network.buses()
        system = System(
            units=self._generators.units(),
            plants=self.plants(needed=False),
            buses=buses,
            lines=self._network.lines() if network else Branches.none(),
            links=self._network.links() if network else Branches.none(),
            load=load,
            unit_series=UnitSeries.none(load),
            inventory=self._added.listed_in(self._generators.inventory),
            roster=Roster(
                source,
                buses.name,
                self._generators.unit_names(),
                self._generators.quick_unit_names(),
            ),
            fuels=self._generators.fuels(),
        )
        return system if network and len(buses.name) > 1 else system.flattened()

    def size(self) -> tuple[int, int]:
        generator_count = len(self._generators.inventory.label) + self._added.count("wind")
        return len(self._network.names), generator_count

    def plants(self, key: str = "wind", *, needed: bool = True) -> Plants:
        own = self._generators.plants(key)
        return self._added.after(own, key, self._network.names, self._case.source, needed=needed)

    def placed_plants(self) -> PlacedPlants:
        raise StudyError(
            f"{self._case.source}: has no coordinates, and WIND Toolkit sites are chosen by "
            "distance. Use metered wind, or a system in the RTS-GMLC layout."
        )

    def load(self, interval_minutes: int) -> Series:
        rts_load = self._rts_gmlc.load(interval_minutes)
        total_mw = rts_load.values_mw.sum(axis=1, keepdims=True)
        scale = self._network.load_mw.sum() / np.nanmax(total_mw)
        return replace(rts_load, values_mw=total_mw * scale).with_origin(**BORROWED)

    def wind(self, interval_minutes: int) -> Profiles:
        return profiles_like(self._rts_gmlc.wind(interval_minutes), self.plants())

    def solar(self, interval_minutes: int) -> Profiles:
        return profiles_like(self._rts_gmlc.solar(interval_minutes), self.plants("solar"))

    def curves(self, units: Units, renewable_series: bool) -> list[Curve]:
        return self._generators.curves

    def batteries(self, interval_minutes: int) -> Batteries:
        if stores := self._generators.storage_units():
            name, bus, power_mw = stores[0]
            raise StudyError(
                f"balancing.system_batteries: {self._case.source} has "
                f"{counted(len(stores), 'storage unit')}, but a MATPOWER case gives no energy for "
                "storage. Set it to false, and add each with its MWh, as in `balancing: "
                f"{{batteries: {{{name}: {{bus: {self._network.names[bus]}, power_mw: "
                f"{power_mw:g}, energy_mwh: {4 * power_mw:g}}}}}}}` for four hours."
            )
        return Batteries.none()

    def fleet(self, units: Units, renewable_series: bool) -> Fleet:
        raise StudyError(
            f"{self._case.source}: a commitment needs each unit's 'Min Up Time Hr' and "
            "'Min Down Time Hr', which a MATPOWER case does not have. Write the system in the "
            "RTS-GMLC layout, or run without one: `commitment: none` and `decision: dispatch`."
        )


def _is_not_modelled(field: str) -> bool:
    """Whether a field of the case is ignored though it could matter. Mere labels do not."""
    is_label = field in ("version", "areas") or field.endswith("_name")
    return field not in USED_FIELDS and not is_label
