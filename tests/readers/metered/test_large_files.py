"""A large CSV file is read in blocks, and by pandas while nothing is odd. No value may differ."""

import numpy as np
import pytest

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.sheets import SAMPLE_SIZE
from support.meter_files import check, frame, read

ROWS = frame(days=10, minutes=1)
NOTE = "x" * 300  # makes the file large with few rows
LINES = [f"{time},{wind},{load},{NOTE}" for time, wind, load in ROWS.itertuples()]
LATE = 12_000  # a row in the fourth block


def written(folder, late=None, newline="\n", encoding="utf-8"):
    lines = ["A title", "Time,Wind,Load,Note", *LINES[:LATE], *(late or LINES[LATE:])]
    (folder / "a.csv").write_text("\n".join(lines), encoding, newline=newline)
    assert (folder / "a.csv").stat().st_size > 2 * SAMPLE_SIZE
    return folder / "a.csv"


def swapped(line):
    time, wind, load, note = line.split(",")
    return f"{time},{load},{wind},{note}"


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"newline": "\r\n", "encoding": "utf-8-sig"},
        {"encoding": "utf-16"},
        {"late": ["", ",,,", *LINES[LATE:]]},
        {"late": [LINES[LATE].replace(NOTE, '"two\nlines"'), *LINES[LATE + 1 :]]},
        {"late": ["Time,Load,Wind,Note", *map(swapped, LINES[LATE:])]},
    ],
    ids=["plain", "windows", "utf-16", "empty rows", "line break", "joined"],
)
def test_every_value_is_read(tmp_path, options):
    check(written(tmp_path, **options), ROWS, minutes=1)


def test_a_fault_in_a_late_block_has_its_row(tmp_path):
    time = ROWS.index[LATE]
    series, _ = read(written(tmp_path, [f"{time},12 MW,5,", *LINES[LATE + 1 :]]), minutes=1)
    assert f"row {LATE + 3}: '12 MW' is not a plain number" in "".join(series.faults)
    assert np.isnan(series.values_mw).sum() == 1
    with pytest.raises(StudyError, match=f"row {LATE + 3}: has 5 cells"):
        read(written(tmp_path, [f"{time},1,200,5,x", *LINES[LATE + 1 :]]), minutes=1)
