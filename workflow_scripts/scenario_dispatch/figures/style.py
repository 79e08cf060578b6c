"""One look for every figure, and saving it the same way each time."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scenario_dispatch.common.files import atomic

WIDTH_INCHES = 6.4
INK, FAINT = "#222222", "#999999"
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
    """A figure and its (rows, columns) array of axes."""
    figure = Figure((width, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def legend_below(figure: Figure, axes: Iterable[Axes], columns: int = 5) -> None:
    entries: dict[str, Any] = {}
    for ax in axes:
        handles, labels = ax.get_legend_handles_labels()
        entries |= {
            label: h for label, h in zip(labels, handles, strict=True) if label not in entries
        }
    inches = 0.55 + 0.07 * max(map(len, entries), default=0)  # of the widest entry
    columns = max(min(columns, int(figure.get_figwidth() / inches)), 1)
    figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns)


def plain_numbers() -> ticker.Formatter:
    return ticker.FuncFormatter(lambda value, _: f"{value:,.10g}".replace("-", "−"))


def log_axis(ax: Axes, which: str, values: Sequence[float]) -> None:
    """Logarithmic if the values are positive and spread widely enough to need it."""
    if len(values) and min(values) > 0 and max(values) > 2 * min(values):
        ax.set(**{f"{which}scale": "log"})
        axis, spread = getattr(ax, f"{which}axis"), max(values) / min(values)
        steps = (1, 1.5, 2, 3, 4, 6, 8) if spread < 12 else (1, 2, 5) if spread < 300 else (1,)
        axis.set_major_locator(ticker.LogLocator(subs=steps))
        axis.set_minor_locator(ticker.NullLocator())
        ax.set(**{f"{which}margin": 0.09})
    getattr(ax, f"{which}axis").set_major_formatter(plain_numbers())


def scenario_axis(ax: Axes, sizes: Iterable[int]) -> None:
    sizes = sorted(set(sizes))
    shown = sizes[:: -(-len(sizes) // 8)]
    ax.set_xscale("log")
    ax.set_xticks(shown, map(str, shown))
    ax.set_xticks([], minor=True)
    ax.set(xlim=(sizes[0] / 1.25, sizes[-1] * 1.25), xlabel="Scenarios N")


def time_axis(ax: Axes, most_ticks: int = 8) -> None:
    locator: Any = dates.AutoDateLocator(minticks=2, maxticks=most_ticks)  # type: ignore[no-untyped-call]
    ax.xaxis.set_major_locator(locator)
    formats = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%S"]
    zeros = ["%Y", "%b", "%d %b", "%d %b", "%H:%M", "%S"]
    ax.xaxis.set_major_formatter(
        dates.ConciseDateFormatter(locator, None, formats, None, zeros, show_offset=False)  # type: ignore[no-untyped-call]
    )
    ax.margins(x=0)


def save_figure(figure: Figure, paths: Iterable[str], dpi: int) -> None:
    """As PNG or PDF by each path's ending, without the date that would change its bytes."""
    for path in map(Path, paths):
        metadata = {"CreationDate": None} if path.suffix == ".pdf" else {}
        with atomic(path) as file:
            figure.savefig(file, format=path.suffix[1:], dpi=dpi, metadata=metadata)
        figure.set_layout_engine("none")  # laid out once, for all formats


def signed_log_axis(ax: Axes, which: str, core: float) -> None:
    """Linear within about `core` of zero, and smoothly logarithmic beyond."""
    width, axis = 10.0 ** round(math.log10(core)), getattr(ax, f"{which}axis")
    getattr(ax, f"set_{which}scale")("asinh", linear_width=width / 2)
    axis.set_major_locator(ticker.SymmetricalLogLocator(linthresh=width, base=10))
    axis.set_minor_locator(ticker.NullLocator())
    axis.set_major_formatter(plain_numbers())
