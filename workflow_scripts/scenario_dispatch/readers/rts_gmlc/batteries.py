"""Reads the storage units: their power and efficiency from `gen.csv`, and `storage.csv`."""

import re
from collections.abc import Collection, Mapping
from itertools import product
from pathlib import Path

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints
from scenario_dispatch.data.flexibility import Batteries
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.table import Table

EFFICIENCY = "Storage Roundtrip Efficiency"
MWH_PER_UNIT = {"GWh": 1000.0, "MWh": 1.0}
USUAL_HOURS = (0.05, 200.0)  # of energy ÷ power; beyond these, the unit of measure is in doubt
# Prescient's columns that the model lacks, each with the value at which it has no effect.
NOT_MODELLED = {
    "Hourly Retention Rate": 1.0,
    "Charge Cost": 0.0,
    "Discharge Cost": 0.0,
    "Min Charge Rate MW": 0.0,
    "Min Discharge Rate MW": 0.0,
}


def read_batteries(
    generators: Table,
    used: Bools,
    bus: Ints,
    path: Path,
    with_reservoirs: Collection[str],
    interval_minutes: int,
) -> Batteries:
    """`used` marks the storage units in `gen.csv`, and `bus` has an entry for each of its rows.

    `with_reservoirs` names the other generators that may have a row in `storage.csv`.
    """
    names = np.array(generators.names("GEN UID", used))[used]
    table = Table.read(path, ["GEN UID"])
    rows = np.array([_head_row(table, name) for name in names.tolist()])
    _require_no_other_rows(table, {*names.tolist(), *with_reservoirs})

    # The layout has 0 in the columns that do not apply to a generator.
    rated_mw = generators.required("PMax MW", used)[used]
    pump_mw = generators.optional("Pump Load MW", 0.0, used)[used]
    power_mw = _limited(rated_mw, _column(table, "Rating MVA", 0.0, rows))
    inflow_mw = 1000 * _column(table, "Inflow Limit GWh", 0.0, rows)
    charging_mw = _limited(np.where(pump_mw > 0, pump_mw, rated_mw), inflow_mw)
    _require_modelled(table, rows, {"Charge": charging_mw, "Discharge": power_mw}, interval_minutes)

    energy_mwh, least_mwh, initial_mwh = _volumes_mwh(table, rows, power_mw)
    charging_efficiency, discharge_efficiency = _efficiencies(generators, used, table, rows)
    return Batteries(
        name=names,
        bus=bus[used],
        power_mw=power_mw,
        charging_mw=charging_mw,
        energy_mwh=energy_mwh,
        least_mwh=least_mwh,
        initial_mwh=initial_mwh,
        charging_efficiency=charging_efficiency,
        discharge_efficiency=discharge_efficiency,
        charging_cost_per_mwh=np.zeros(len(names)),
        discharge_cost_per_mwh=np.zeros(len(names)),
    )


def _column(table: Table, heading: str, default: float, rows: Ints) -> Floats:
    return table.optional(heading, default, np.isin(np.arange(len(table)), rows))[rows]


def _refuse(table: Table, rows: Ints, is_wrong: Bools, cause: str) -> None:
    if is_wrong.any():
        raise table.error(int(rows[first_true(is_wrong)]), cause)


def _limited(power_mw: Floats, limit_mw: Floats) -> Floats:
    return np.where(limit_mw > 0, np.minimum(power_mw, limit_mw), power_mw)


def _efficiencies(generators: Table, used: Bools, table: Table, rows: Ints) -> list[Floats]:
    """Those of `storage.csv` come first. As in Prescient, the other of the two is then 1."""
    each_way = []
    for heading in ("Charge Efficiency", "Discharge Efficiency"):
        given = _column(table, heading, np.nan, rows)
        cause = f"'{heading}' must be above 0 and at most 1. Write 90% as 0.9."
        _refuse(table, rows, (given == 0) | (given > 1), cause)
        each_way.append(given)
    lacks_both = np.isnan(each_way).all(axis=0)
    needs_round_trip = used.copy()
    needs_round_trip[used] = lacks_both
    round_trip = np.where(lacks_both, _round_trip(generators, needs_round_trip)[used], 1.0)
    return [np.where(np.isnan(given), np.sqrt(round_trip), given) for given in each_way]


def _round_trip(generators: Table, used: Bools) -> Floats:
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


def _require_modelled(
    table: Table, rows: Ints, power_mw: Mapping[str, Floats], interval_minutes: int
) -> None:
    fix = "which is not modelled. To run the battery without that, leave the cell blank."
    for heading, neutral in NOT_MODELLED.items():
        is_set = _column(table, heading, neutral, rows) != neutral
        _refuse(table, rows, is_set, f"'{heading}' is not {neutral:g}, {fix}")
    for direction, way in product(power_mw, ("Up", "Down")):
        heading = f"Max Hourly {direction} Ramp {way} MW"
        ramp_mw = _column(table, heading, np.inf, rows) * interval_minutes / 60
        cause = f"'{heading}' would limit it within {interval_minutes} minutes, {fix}"
        _refuse(table, rows, ramp_mw < power_mw[direction], cause)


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


def _volumes_mwh(table: Table, rows: Ints, power_mw: Floats) -> tuple[Floats, Floats, Floats]:
    """The energy, the least charge and the first charge, which is halfway between by default."""
    most, factor = _volume_column(table, "Max Volume")
    energy_mwh = table.required(most, np.isin(np.arange(len(table)), rows))[rows] * factor
    _refuse(table, rows, energy_mwh == 0, f"'{most}' is 0. Give the unit's energy.")
    shortest, longest = USUAL_HOURS
    hours = energy_mwh / power_mw
    is_odd, other_unit = (hours > longest, "MWh") if factor > 1 else (hours < shortest, "GWh")
    cause = (
        f"by '{most}', this store lasts {hours[is_odd.argmax()]:,.4g} hours at full power, so the "
        f"unit is in doubt. Give its energy in {other_unit}, under 'Max Volume {other_unit}'."
    )
    _refuse(table, rows, is_odd, cause)

    least_mwh = _column(table, "Min SoC", 0.0, rows) * energy_mwh
    _refuse(table, rows, least_mwh >= energy_mwh, "'Min SoC' must be below 1. Write 40% as 0.4.")
    initial, factor = _volume_column(table, "Initial Volume")
    initial_mwh = _column(table, initial, np.nan, rows) * factor
    _refuse(table, rows, initial_mwh > energy_mwh, f"'{initial}' is above '{most}'. Correct one.")
    is_below = initial_mwh < least_mwh * (1 - 1e-9)
    _refuse(table, rows, is_below, f"'{initial}' is below 'Min SoC'. Correct one.")
    initial_mwh = np.where(np.isnan(initial_mwh), energy_mwh / 2, initial_mwh)
    return energy_mwh, least_mwh, np.maximum(initial_mwh, least_mwh)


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


def _require_no_other_rows(table: Table, expected: Collection[str]) -> None:
    for row, name in enumerate(table.texts("GEN UID")):
        if name not in expected:
            raise table.error(
                row,
                f"{name} is not a storage unit in gen.csv. If this row is a battery, give it a row "
                "of its own there, with the 'Unit Type' STORAGE. If not, delete it.",
            )
