"""Reads the storage units: their power and efficiency from `gen.csv`, and `storage.csv`."""

import logging
import re
from collections.abc import Collection
from pathlib import Path

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints
from scenario_dispatch.data.flexibility import Batteries
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.table import Table

log = logging.getLogger(__name__)
EFFICIENCY = "Storage Roundtrip Efficiency"
MWH_PER_UNIT = {"GWh": 1000.0, "MWh": 1.0}
USUAL_HOURS = (0.05, 200.0)  # of energy ÷ power; beyond these, the unit of measure is in doubt


def read_batteries(
    generators: Table, used: Bools, bus: Ints, path: Path, with_reservoirs: Collection[str]
) -> Batteries:
    """`used` marks the storage units in `gen.csv`, and `bus` has an entry for each of its rows.

    `with_reservoirs` names the other generators that may have a row in `storage.csv`.
    """
    names = np.array(generators.names("GEN UID", used))[used]
    power_mw = generators.required("PMax MW", used)[used]
    # The layout has 0 in the columns that do not apply to a generator.
    pump_mw = generators.optional("Pump Load MW", 0.0, used)[used]

    table = Table.read(path, ["GEN UID"])
    rows = np.array([_head_row(table, name) for name in names.tolist()])
    energy_mwh, initial_mwh = _volumes_mwh(table, rows)
    _warn_of_odd_sizes(table, rows, energy_mwh / power_mw)
    _warn_of_other_rows(table, {*names.tolist(), *with_reservoirs})
    return Batteries(
        name=names,
        bus=bus[used],
        power_mw=power_mw,
        charging_mw=np.where(pump_mw > 0, pump_mw, power_mw),
        energy_mwh=energy_mwh,
        least_mwh=0 * energy_mwh,
        initial_mwh=initial_mwh,
        charging_efficiency=np.sqrt(_efficiency(generators, used)[used]),
        discharge_efficiency=np.sqrt(_efficiency(generators, used)[used]),
    )


def _efficiency(generators: Table, used: Bools) -> Floats:
    """RTS-GMLC gives per cent. No store is as poor as 1%, so a value up to 1 is a share."""
    given = generators.optional(EFFICIENCY, 0.0, used)
    is_wrong = used & ~((given > 0) & (given <= 100))
    if is_wrong.any():
        row = first_true(is_wrong)
        cause = f"is {given[row]:g}" if given[row] else "is missing or 0"
        raise generators.error(
            row, f"'{EFFICIENCY}' {cause}. Give it in per cent, such as 85, and at most 100."
        )
    return np.where(given > 1, given / 100, given)


def _head_row(table: Table, name: str) -> int:
    """A unit may also have a tail row, for its lower reservoir. That holds no further energy."""
    positions, labels = table.texts("position"), table.texts("Storage")
    rows = [
        row
        for row, unit in enumerate(table.texts("GEN UID"))
        if unit == name and not _is_tail(positions[row] or labels[row])
    ]
    if not rows:
        raise StudyError(
            f"{table.source}: has no head row for the storage unit {name}, so its energy is not "
            "known. Add one, with its 'Max Volume GWh'."
        )
    if len(rows) > 1:
        raise table.error(
            rows[1],
            f"is a second row for {name}, after row {table.line(rows[0])}. If it is the lower "
            "reservoir, write tail in the column 'position'. Otherwise merge the two rows.",
        )
    return rows[0]


def _is_tail(label: str) -> bool:
    return "tail" in re.split(r"[\W\d_]+", label.casefold())


def _volumes_mwh(table: Table, rows: Ints) -> tuple[Floats, Floats]:
    """The energy and the initial charge of those rows. A battery starts half full by default."""
    used = np.isin(np.arange(len(table)), rows)
    most_column, most_factor = _volume_column(table, "Max Volume")
    energy_mwh = table.required(most_column, used) * most_factor
    if (is_empty := used & (energy_mwh == 0)).any():
        raise table.error(first_true(is_empty), f"'{most_column}' is 0. Give the unit's energy.")

    initial_column, initial_factor = _volume_column(table, "Initial Volume")
    initial_mwh = table.optional(initial_column, np.nan, used) * initial_factor
    if (is_overfull := used & (initial_mwh > energy_mwh)).any():
        raise table.error(
            first_true(is_overfull), f"'{initial_column}' is above '{most_column}'. Correct one."
        )
    return energy_mwh[rows], np.where(np.isnan(initial_mwh), energy_mwh / 2, initial_mwh)[rows]


def _volume_column(table: Table, name: str) -> tuple[str, float]:
    """The heading of that volume, and the MWh in one of its units."""
    factors = {f"{name} {unit}": factor for unit, factor in MWH_PER_UNIT.items()}
    given = [heading for heading in table.header if name.casefold() in heading.casefold()]
    column = table.first_present(list(factors))
    if len(given) > 1 or (given and not table.has(column)):
        raise StudyError(
            f"{table.source}: has {' and '.join(map(repr, given))}. Keep one such column, and call "
            f"it {' or '.join(map(repr, factors))}."
        )
    return column, factors[column]


def _warn_of_odd_sizes(table: Table, rows: Ints, hours: Floats) -> None:
    least, most = USUAL_HOURS
    if (is_odd := (hours < least) | (hours > most)).any():
        i = first_true(is_odd)
        cause = f"this store lasts {hours[i]:,.4g} hours at full power. Check the volume's unit."
        log.warning(table.message(int(rows[i]), cause))


def _warn_of_other_rows(table: Table, expected: Collection[str]) -> None:
    for row, name in enumerate(table.texts("GEN UID")):
        if name not in expected:
            cause = (
                f"{name} is not a storage unit in gen.csv, so this row is left out. If it is a "
                "battery, give it a row there, with the 'Unit Type' STORAGE."
            )
            log.warning(table.message(row, cause))
