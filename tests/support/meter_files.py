"""Made-up metered files, and reading them as a study does."""

from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import xlwt

from scenario_dispatch.readers.metered.cleaning import Meter
from scenario_dispatch.readers.metered.readings import FileSettings, read_column
from scenario_dispatch.readers.metered.sheets import list_files
from support.site_files import gusts


def frame(start="2021-01-11", days=4, minutes=30, seed=0):
    """Wind of up to 2,000 MW and load, in standard time."""
    time = pd.date_range(start, periods=days * 1440 // minutes, freq=f"{minutes}min")
    load = (230 + 40 * np.sin(np.arange(len(time)) * minutes / 229)).round(1)
    return pd.DataFrame({"wind": gusts(len(time), seed, 2000).round(1), "load": load}, time)


def csv(rows, stamp="%Y-%m-%d %H:%M", header="Time,Wind MW,Load MW\n"):
    lines = (f"{t:{stamp}},{wind},{load}\n" for t, wind, load in rows.itertuples())
    return header + "".join(lines).replace("nan", "")


def write_workbook(path, sheets):
    """From each sheet's rows. The ending gives the format."""
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
    else:
        book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="M/D/YY h:mm")
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for i, row in enumerate(rows):
                for j, cell in enumerate(row):
                    sheet.write(i, j, cell, *[dated] * isinstance(cell, datetime))
    book.save(path)


def read(path, column="wind", zone=None, offset=-8, minutes=30, capacity=2000, **more):
    """The series, and which of its intervals are filled in."""
    settings = FileSettings("wind", offset, zone, **more)
    parts = read_column(list_files(str(path), "wind"), column, settings)
    return Meter(parts, minutes, capacity).series()
