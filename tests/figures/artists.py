"""Reads what a figure shows from its artists, which is far quicker than rendering it."""

import numpy as np
import pandas as pd

from scenario_dispatch.analysis.frames import cell_columns
from scenario_dispatch.strategies.cells import Cell

MC_COLOUR = Cell.named("fixed-mc-5").entry.colour
BQ_COLOUR = Cell.named("fixed-bq-5").entry.colour


def table(cells, **columns):
    """A table as `read_table` gives it, with a row for each name in `cells`."""
    rows = [cell_columns(Cell.named(name)) for name in cells]
    return pd.DataFrame(rows).astype({"scenarios": "Int64"}).assign(cell=cells, **columns)


def lines(ax, label):
    return [line for line in ax.lines if line.get_label().strip() == label]


def line(ax, label):
    (only,) = lines(ax, label)
    return only


def points(artist):
    """A line's points, as a list of [x, y]."""
    return np.round(artist.get_xydata(), 9).tolist()


def heights(artist):
    return [y for _, y in points(artist)]


def title(ax):
    return ax.get_title(loc="left")


def legend(figure):
    (only,) = figure.legends
    return [text.get_text().strip() for text in only.get_texts()]
