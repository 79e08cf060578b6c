"""Every format. Adding one takes a folder with a class from `sources`, and a line here.

A format is imported only when it is used. So it does not slow other studies, and an edit to it does
not make them run again.
"""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import Any

from scenario_dispatch.common.files import PathLike
from scenario_dispatch.data.profiles import Profiles, Solar
from scenario_dispatch.data.system import System
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.added_plants import Added
from scenario_dispatch.readers.plausibility import check_load, with_costs, with_scaled_load
from scenario_dispatch.readers.sources import SystemSource

WIND_SOURCES = {
    "rts-gmlc": "sources:OwnWind",
    "wind-toolkit": "wind_toolkit.source:ToolkitWind",
    "metered": "metered.source:MeteredWind",
}
SOLAR_SOURCES = {"own solar": "sources:OwnSolar", "metered solar": "metered.source:MeteredSolar"}
SOURCES = WIND_SOURCES | SOLAR_SOURCES
METERED_LOAD = "other_load:WithMeteredLoad"
RTS_GMLC = "rts_gmlc.source:SystemFolder"
MATPOWER = "matpower.source:MatpowerCase"
PYPSA = "pypsa.source:PypsaNetwork"
SystemPath = PathLike | Any  # or None for RTS-GMLC, or a `pypsa.Network`, which is not imported


def system_format(path: SystemPath) -> str:
    if path is None:
        return RTS_GMLC
    if not isinstance(path, str | os.PathLike):
        return PYPSA
    file = Path(path).expanduser()
    if file.suffix.lower() in (".m", ".mat"):
        return MATPOWER
    is_pypsa_folder = (file / "buses.csv").is_file() and not (file / "gen.csv").is_file()
    return PYPSA if file.suffix.lower() == ".nc" or is_pypsa_folder else RTS_GMLC


def usual_utc_offset(path: SystemPath) -> float:
    """The standard time of a system's series, unless a setting gives it. RTS-GMLC's is Pacific."""
    return 0.0 if system_format(path) == PYPSA else -8.0


def open_system(
    path: SystemPath,
    plants: Added | None = None,
    load: Mapping[str, Any] | None = None,
    solar: Added | None = None,
) -> SystemSource:
    """`load` is for metered load. `solar`, even if empty, separates solar from the units."""
    source: SystemSource = imported(system_format(path))(path, plants, solar)
    return source if load is None else imported(METERED_LOAD)(source, **load)


def forecast_files(path: str, key: str) -> list[Path]:
    files: list[Path] = imported("metered.sheets:list_files")(path, key)
    return files


def module_of(format_name: str) -> str:
    """Return a format's file, relative to the library."""
    module, _, _ = format_name.partition(":")
    return f"readers/{module.replace('.', '/')}.py"


def imported(format_name: str) -> Any:
    """Import the class or function that a name such as `metered.source:MeteredWind` gives."""
    module, _, name = format_name.partition(":")
    return getattr(import_module(f"scenario_dispatch.readers.{module}"), name)


@dataclass(frozen=True)
class SystemOptions:
    """What is made of a system's files."""

    interval_minutes: int
    network: str
    renewable_series: bool
    cost_curves: str | None
    load_scale: float


def build_system(source: SystemSource, options: SystemOptions) -> System:
    with_lines = options.network == "dc"
    system = source.system(options.interval_minutes, with_lines, options.renewable_series)
    system = with_scaled_load(system, options.load_scale)
    curves = source.curves(system.units, options.renewable_series)
    return with_costs(system, curves, options.cost_curves or source.own_terms().cost_curves)


def with_storage(system: System, source: SystemSource) -> System:
    """Add the system's own batteries to its roster, or else the reason why it cannot have them."""
    try:
        roster = replace(system.roster, batteries=source.batteries(system.load.interval_minutes))
    except StudyError as error:
        roster = replace(system.roster, storage_fault=str(error))
    return replace(system, roster=roster)


def _with_fleet(system: System, source: SystemSource, renewable_series: bool) -> System:
    try:
        return replace(system, fleet=source.fleet(system.units, renewable_series))
    except StudyError as error:
        return replace(system, fleet_fault=str(error))


def read_system(
    path: SystemPath = None,
    *,
    interval_minutes: int = 5,
    network: str = "copper-plate",
    renewable_series: bool = False,
    plants: Added | None = None,
    cost_curves: str | None = None,
) -> System:
    """Read the units and the load; with `network="dc"`, the buses and branches too."""
    if network not in ("copper-plate", "dc"):
        raise StudyError(f"network: must be 'copper-plate' or 'dc', not {network!r}.")
    if cost_curves not in (None, "average", "segments"):
        raise StudyError(f"cost_curves: must be 'average' or 'segments', not {cost_curves!r}.")
    source = open_system(path, plants)
    system = source.system(interval_minutes, network == "dc", renewable_series)
    name = path if isinstance(path, str | os.PathLike) else system.roster.source
    check_load(system, is_metered=False, fix=f"Give the load of {name} in MW, or add units.")
    system = _with_fleet(with_storage(system, source), source, renewable_series)
    curves = source.curves(system.units, renewable_series)
    return with_costs(system, curves, cost_curves or source.own_terms().cost_curves)


def read_wind(
    path: SystemPath = None,
    *,
    interval_minutes: int = 5,
    scale: float = 1.0,
    plants: Added | None = None,
) -> Profiles:
    """Read a system's own wind."""
    return open_system(path, plants).wind(interval_minutes).scaled(scale)


def read_solar(
    path: SystemPath = None,
    *,
    interval_minutes: int = 5,
    scale: float = 1.0,
    plants: Added | None = None,
) -> Solar:
    """Read a system's own solar, for `make_window`."""
    source = open_system(path, solar=plants or {})
    return Solar(source.solar(interval_minutes).scaled(scale), source.plants("solar").bus)
