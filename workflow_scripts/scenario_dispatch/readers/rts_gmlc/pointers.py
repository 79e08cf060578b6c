"""Reads `timeseries_pointers.csv`, or Sienna's `.json`, which says where each series is stored."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.files import read_text
from scenario_dispatch.readers.table import Table
from scenario_dispatch.readers.text import clean_name, normalised

# The parameters that can have a series.
LOAD = "MW Load"
MAX_OUTPUT = "PMax MW"
MIN_OUTPUT = "PMin MW"

DAY_AHEAD = "DAY_AHEAD"
REAL_TIME = "REAL_TIME"
_SIMULATIONS = dict.fromkeys(("dayahead", "da", "forecast", "forecasts"), DAY_AHEAD)
_SIMULATIONS |= dict.fromkeys(("", "realtime", "rt", "actual", "actuals"), REAL_TIME)

# The headings of the object, the parameter and the file. Prescient uses those of RTS-GMLC.
_RTS_HEADINGS = ("Object", "Parameter", "Data File")
_SIENNA_HEADINGS = ("component_name", "name", "data_file")
_SIENNA_LABEL_HEADINGS = ("component_name", "label", "data_file")
_OPTIONAL_HEADINGS = ("Category", "Simulation")


@dataclass(frozen=True)
class Pointer:
    """One row of the file."""

    place: str  # for messages, such as "row 7"
    name: str  # of the object: a generator or an area
    parameter: str  # normalised, such as "pmaxmw"
    file: str
    category: str  # normalised, such as "area"
    simulation: str


def read_pointers(path: Path) -> list[Pointer]:
    read_rows = _json_rows if path.suffix.lower() == ".json" else _csv_rows
    rows = read_rows(read_text(path), path)
    return [_in_rts_terms(row) for row in rows if not row.simulation.startswith("#")]


def _in_rts_terms(pointer: Pointer) -> Pointer:
    """Normalise a row, and translate Sienna's words and other spellings."""
    category = normalised(pointer.category)
    parameter = normalised(pointer.parameter)
    if parameter == "maxactivepower":
        is_load = category in ("area", "loadzone", "zone", "region")
        parameter = normalised(LOAD if is_load else MAX_OUTPUT)
    elif parameter == "minactivepower":
        parameter = normalised(MIN_OUTPUT)
    spelling = normalised(pointer.simulation).replace("-", "")
    simulation = _SIMULATIONS.get(spelling, pointer.simulation)
    return replace(pointer, parameter=parameter, category=category, simulation=simulation)


def _csv_rows(text: str, path: Path) -> Iterator[Pointer]:
    headings = _csv_headings(text)
    table = Table(text, str(path), headings)
    first_cells = table.texts(next(heading for heading in table.header if heading))
    columns = [table.texts(heading) for heading in headings + _OPTIONAL_HEADINGS]
    for row, cells in enumerate(zip(*columns, strict=True)):
        if not first_cells[row].startswith("#"):
            yield Pointer(f"row {table.line(row)}", *cells)


def _csv_headings(text: str) -> tuple[str, str, str]:
    start = normalised(text[:5000])
    for headings in (_SIENNA_LABEL_HEADINGS, _SIENNA_HEADINGS):
        if all(normalised(heading) in start for heading in headings):
            return headings
    return _RTS_HEADINGS


def _json_rows(text: str, path: Path) -> Iterator[Pointer]:
    try:
        entries = json.loads(text)
    except json.JSONDecodeError as error:
        raise StudyError(
            f"{path}, line {error.lineno}: is not JSON ({error.msg}). Correct it."
        ) from None
    if not isinstance(entries, list):
        entries = [entries]
    for number, entry in enumerate(entries, start=1):
        cells = _json_cells(entry)
        if cells is None:
            raise StudyError(
                f"{path}, entry {number}: lacks one of {', '.join(_SIENNA_HEADINGS)}. Give a list "
                "of objects that each have those."
            )
        yield Pointer(f"entry {number}", *cells)


def _json_cells(entry: object) -> list[str] | None:
    """An entry's values in the order of `Pointer`, or None if it lacks a required one."""
    if not isinstance(entry, dict):
        return None
    values = {
        normalised(name): clean_name(str(value))
        for name, value in entry.items()
        if value is not None
    }
    for headings in (_RTS_HEADINGS, _SIENNA_HEADINGS, _SIENNA_LABEL_HEADINGS):
        if all(normalised(heading) in values for heading in headings):
            return [values.get(normalised(name), "") for name in headings + _OPTIONAL_HEADINGS]
    return None
