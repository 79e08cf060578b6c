"""`timeseries_pointers.csv`, or Sienna's `.json`: which file has which object's series."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.table import Table, identifier, key, read_bytes
from scenario_dispatch.readers.text import decode

LOAD, UPPER, LOWER = "MW Load", "PMax MW", "PMin MW"
DAY_AHEAD, REAL_TIME = "DAY_AHEAD", "REAL_TIME"
_SIMULATIONS = dict.fromkeys(("dayahead", "da", "forecast", "forecasts"), DAY_AHEAD)
_SIMULATIONS |= dict.fromkeys(("", "realtime", "rt", "actual", "actuals"), REAL_TIME)
# The object, the parameter and the file: as RTS-GMLC and Prescient head them, and as Sienna does.
_HEADINGS = (
    ("Object", "Parameter", "Data File"),
    ("component_name", "name", "data_file"),
    ("component_name", "label", "data_file"),
)


@dataclass(frozen=True)
class Pointer:
    """One row of the file."""

    name: str
    parameter: str
    file: str
    category: str
    simulation: str
    place: str  # such as "row 7"


def read_pointers(path: Path) -> list[Pointer]:
    text, pointers = decode(read_bytes(path), str(path)), []
    rows = _json_rows if path.suffix.lower() == ".json" else _csv_rows
    for place, (name, parameter, file, category, simulation) in rows(text, path):
        if not simulation.startswith("#"):
            is_load = key(category) in ("area", "loadzone", "zone", "region")
            sienna = {"maxactivepower": LOAD if is_load else UPPER, "minactivepower": LOWER}
            parameter = sienna.get(key(parameter), parameter)
            simulation = _SIMULATIONS.get(key(simulation).replace("-", ""), simulation)
            pointers.append(Pointer(name, key(parameter), file, key(category), simulation, place))
    return pointers


def _csv_rows(text: str, path: Path) -> Iterator[tuple[str, list[str]]]:
    head = key(text[:5000])
    headings = next(
        (own for own in _HEADINGS[::-1] if all(key(h) in head for h in own)), _HEADINGS[0]
    )
    table = Table(text, str(path), headings)
    columns = (next(filter(None, table.header)), *headings, "Category", "Simulation")
    for row, (first, *cells) in enumerate(zip(*map(table.texts, columns), strict=True)):
        if not first.startswith("#"):
            yield f"row {table.line(row)}", cells


def _json_rows(text: str, path: Path) -> Iterator[tuple[str, list[str]]]:
    try:
        entries = json.loads(text)
    except json.JSONDecodeError as error:
        raise StudyError(
            f"{path}, line {error.lineno}: is not JSON ({error.msg}). Correct it."
        ) from None
    for number, entry in enumerate(entries if isinstance(entries, list) else [entries], start=1):
        items = entry.items() if isinstance(entry, dict) else ()
        cells = {key(name): identifier(str(value)) for name, value in items if value is not None}
        headings = next((own for own in _HEADINGS if all(key(h) in cells for h in own)), None)
        if headings is None:
            raise StudyError(
                f"{path}, entry {number}: lacks one of {', '.join(_HEADINGS[1])}. Give a list of "
                "objects that each have those."
            )
        yield (
            f"entry {number}",
            [cells.get(key(h), "") for h in (*headings, "Category", "Simulation")],
        )
