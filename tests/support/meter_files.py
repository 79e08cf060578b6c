"""Made-up metered files, and reading them as a study does."""

from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import xlwt

from scenario_dispatch.readers.metered.cleaning import Meter
from scenario_dispatch.readers.metered.readings import read_column
from scenario_dispatch.readers.metered.settings import FileSettings
from scenario_dispatch.readers.metered.sheets import list_files
from support.site_files import gusts


def frame(start="2021-01-11", days=4, minutes=30, seed=0):
    """A frame of wind, of up to 2,000 MW, and of load, indexed by standard time."""
    time = pd.date_range(start, periods=days * 1440 // minutes, freq=f"{minutes}min")
    load = (230 + 40 * np.sin(np.arange(len(time)) * minutes / 229)).round(1)
    return pd.DataFrame({"wind": gusts(len(time), seed, 2000).round(1), "load": load}, time)


def on_the_clock(start, zone="America/Los_Angeles", offset=-8):
    """A `frame` in standard time, and the same rows indexed by that zone's local time."""
    rows = frame(start)
    local = rows.shift(-offset, "h").tz_localize("UTC").tz_convert(zone)
    return rows, local


def csv(rows, stamp="%Y-%m-%d %H:%M", header="Time,Wind MW,Load MW\n"):
    """The text of a file with the rows of a `frame`. `stamp` is the format of its times."""
    lines = (f"{t:{stamp}},{wind},{load}\n" for t, wind, load in rows.itertuples())
    return header + "".join(lines).replace("nan", "")


def written(folder, text, name="a.csv"):
    """Write the text to a file in that folder, and return its path."""
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def write_workbook(path, sheets):
    """Write the rows of each sheet, by its name. The path's extension gives the format."""
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
    else:
        book = xlwt.Workbook()
        date_style = xlwt.easyxf(num_format_str="M/D/YY h:mm")
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for i, row in enumerate(rows):
                for j, cell in enumerate(row):
                    if isinstance(cell, datetime):
                        sheet.write(i, j, cell, date_style)
                    else:
                        sheet.write(i, j, cell)
    book.save(path)


def read(path, column="wind", zone=None, offset=-8, minutes=30, capacity=2000, **more):
    """Read the files as a study does. Returns the series, and which intervals are filled in."""
    settings = FileSettings("wind", offset, zone, **more)
    parts = read_column(list_files(str(path), "wind"), column, settings)
    return Meter(parts, minutes, capacity).series()


def check(path, expected=None, **options):
    """Assert that `read` gives exactly the wind of the `expected` frame, by default `frame()`."""
    if expected is None:
        expected = frame()
    series, is_filled_in = read(path, **options)
    assert series.first_day == expected.index[0]
    assert not is_filled_in.any()
    np.testing.assert_array_equal(series.values_mw[:, 0], expected.wind)
