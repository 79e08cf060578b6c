"""The style that all figures share: colours, panels, axes and legends, and how they are saved."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scenario_dispatch.common.files import atomic

WIDTH_INCHES = 6.4
INK = "#222222"
FAINT = "#999999"
BLUE = "#3B7A9E"
RED = "#D55E00"
LINE_STYLES = ("-", "--", ":", "-.")
MAX_SCENARIO_TICKS = 8
# From Paul Tol's light palette, so that no fuel looks like a strategy.
FUEL_COLOURS = (
    "#AAAA00",
    "#77AADD",
    "#BBBBBB",
    "#EE8866",
    "#EEDD88",
    "#FFAABB",
    "#BBCC33",
    "#44BB99",
)
WIND_COLOUR = "#99DDFF"

matplotlib.rcParams.update(
    {
        "font.size": 10,
        "axes.titlesize": 10,
        "axes.titlelocation": "left",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.formatter.useoffset": False,
        "grid.color": "#e8e8e8",
        "legend.frameon": False,
        "legend.fontsize": 9,
        "pdf.fonttype": 42,
        "text.parse_math": False,  # dollar signs, and users' names, are text
    }
)


def panels(
    rows: int, columns: int, height: float, width: float = WIDTH_INCHES, **options: Any
) -> tuple[Figure, Any]:
    """A figure and its (rows, columns) array of axes. Sizes are in inches."""
    figure = Figure((width, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def one_panel(height: float) -> tuple[Figure, Any]:
    """A figure and its only axes."""
    figure, axes = panels(1, 1, height)
    return figure, axes[0, 0]


def panel_for_each(
    titles: Sequence[str], most_columns: int, row_inches: float, **options: Any
) -> tuple[Figure, list[Any]]:
    """A figure with a panel for each title, in rows that are as full as they can be."""
    rows = math.ceil(len(titles) / most_columns)
    columns = math.ceil(len(titles) / rows)
    figure, grid = panels(rows, columns, 1.0 + row_inches * rows, **options)
    axes = list(grid.ravel())
    for ax in axes[len(titles) :]:
        ax.set_visible(False)
    for ax, title in zip(axes, titles, strict=False):
        ax.set_title(textwrap.fill(title, 66 // columns))
    return figure, axes[: len(titles)]


def legend_label(name: str) -> str:
    """Matplotlib leaves a label out of the legend if it begins with `_`, as a user's name may."""
    return f" {name}"


def legend_below(figure: Figure, axes: Iterable[Axes], columns: int = 5) -> None:
    """One legend for all `axes`, with each label once. Long labels get fewer `columns`."""
    entries: dict[str, Any] = {}
    for ax in axes:
        handles, labels = ax.get_legend_handles_labels()
        # A label is shown like its last line in the first panel that has it.
        for label, handle in dict(zip(labels, handles, strict=True)).items():
            entries.setdefault(label, handle)
    column_inches = 0.55 + 0.07 * max(map(len, entries), default=0)
    columns = max(min(columns, int(figure.get_figwidth() / column_inches)), 1)
    figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns)


def plain_numbers() -> ticker.Formatter:
    """Tick labels such as 12,000 and −0.5."""
    return ticker.FuncFormatter(lambda value, _: f"{value:,.10g}".replace("-", "−"))


def log_axis(ax: Axes, which: str, values: Sequence[float]) -> None:
    """Make the axis "x" or "y" logarithmic, if the values are positive and spread widely."""
    axis = ax.xaxis if which == "x" else ax.yaxis
    if len(values) and min(values) > 0 and max(values) > 2 * min(values):
        ax.set(**{f"{which}scale": "log"})
        axis.set_major_locator(ticker.LogLocator(subs=_ticks_per_decade(max(values) / min(values))))
        axis.set_minor_locator(ticker.NullLocator())
        ax.set(**{f"{which}margin": 0.09})
    axis.set_major_formatter(plain_numbers())


def _ticks_per_decade(spread: float) -> tuple[float, ...]:
    if spread < 12:
        return (1, 1.5, 2, 3, 4, 6, 8)
    if spread < 300:
        return (1, 2, 5)
    return (1,)


def signed_log_axis(ax: Axes, which: str, core: float) -> None:
    """Make the axis "x" or "y" linear within about `core` of zero, and logarithmic beyond."""
    axis = ax.xaxis if which == "x" else ax.yaxis
    set_scale = ax.set_xscale if which == "x" else ax.set_yscale
    width = 10.0 ** round(math.log10(core))
    set_scale("asinh", linear_width=width / 2)
    axis.set_major_locator(ticker.SymmetricalLogLocator(linthresh=width, base=10))
    axis.set_minor_locator(ticker.NullLocator())
    axis.set_major_formatter(plain_numbers())


def scenario_axis(ax: Axes, sizes: Iterable[int]) -> None:
    """Make the x axis show N, with ticks at the `sizes` that were run."""
    sizes = sorted(set(sizes))
    ticks = sizes[:: math.ceil(len(sizes) / MAX_SCENARIO_TICKS)]
    ax.set_xscale("log")
    ax.set_xticks(ticks, map(str, ticks))
    ax.set_xticks([], minor=True)
    ax.set(xlim=(sizes[0] / 1.25, sizes[-1] * 1.25), xlabel="Scenarios N")


def time_axis(ax: Axes, most_ticks: int = 8) -> None:
    """Make the x axis show dates and times."""
    locator: Any = dates.AutoDateLocator(minticks=2, maxticks=most_ticks)  # type: ignore[no-untyped-call]
    # Otherwise a few days with few ticks have no step that fits, and Matplotlib warns.
    locator.intervald[dates.HOURLY] = [1, 2, 3, 4, 6, 12, 24]
    ax.xaxis.set_major_locator(locator)
    # For ticks that are years, months, days, hours, minutes or seconds apart.
    formatter = dates.ConciseDateFormatter(  # type: ignore[no-untyped-call]
        locator,
        formats=["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%S"],
        zero_formats=["%Y", "%b", "%d %b", "%d %b", "%H:%M", "%S"],
        show_offset=False,
    )
    ax.xaxis.set_major_formatter(formatter)
    ax.margins(x=0)


def save_figure(figure: Figure, paths: Iterable[str], dpi: int) -> None:
    """Save as PNG or PDF, by each path's ending. The same figure always gives the same bytes."""
    for path in map(Path, paths):
        metadata = {"CreationDate": None} if path.suffix == ".pdf" else {}
        with atomic(path) as file:
            figure.savefig(file, format=path.suffix[1:], dpi=dpi, metadata=metadata)
        figure.set_layout_engine("none")  # the first format's layout serves the others
