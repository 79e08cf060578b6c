"""What goes into the study: load and wind, and the fit of the errors."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import scipy  # loads `special` on first use, and only the quantile plot needs it
from matplotlib.figure import Figure

from scenario_dispatch.analysis.reading import has_own_unit, mean_day_mw
from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.series import Series
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.figures import style

SOLAR_COLOUR = "#CC8800"


@dataclass(frozen=True)
class _Quantity:
    name: str
    actual_mw: Floats  # (intervals, buses or plants)
    forecast_mw: Floats
    colour: str


def load_and_wind(window: Window) -> Figure:
    """A panel for each quantity. If load or solar is uncertain, a last one shows the errors."""
    quantities = [_Quantity("load", window.load_mw, window.load_forecast_mw, style.INK)]
    if window.capacity_mw.any():
        quantities.append(_Quantity("wind", window.wind_mw, window.forecast_mw, style.BLUE))
    if window.solar_mw.size:
        solar = _Quantity("solar", window.solar_mw, window.solar_forecast_mw, SOLAR_COLOUR)
        quantities.append(solar)
    with_errors = window.observed.quantities != ["wind"]
    count = len(quantities) + 1 if with_errors else len(quantities)
    figure, axes = style.panels(count, 1, 1.0 + 1.4 * count, sharex=True)
    bottom_ax = axes[-1, 0]

    for ax, quantity in zip(axes[:, 0], quantities, strict=False):
        title = quantity.name.capitalize()
        ax.plot(window.time, quantity.actual_mw.sum(axis=1), color=quantity.colour, linewidth=1)
        ax.set(ylabel=f"{title} (MW)", ylim=(0, None))
        ax.yaxis.set_major_formatter(style.plain_numbers())
        if with_errors and quantity.name in window.quantity:
            error_mw = (quantity.actual_mw - quantity.forecast_mw).sum(axis=1)
            bottom_ax.plot(
                window.time, error_mw, color=quantity.colour, linewidth=0.5, alpha=0.8, label=title
            )
    if with_errors:
        bottom_ax.set_ylabel("Value less its\nforecast (MW)")
        style.legend_below(figure, [bottom_ax])
    style.time_axis(bottom_ax)
    bottom_ax.set_xlabel(f"Standard time, from {window.first_day}")
    figure.align_ylabels()
    return figure


def mean_days(series: Mapping[str, Series]) -> Figure:
    """The mean of each series at each time of day."""
    figure, axes = style.panels(len(series), 1, 0.8 + 1.3 * len(series), sharex=True)
    for ax, (name, one) in zip(axes[:, 0], series.items(), strict=True):
        edges_hours = np.linspace(0, 24, one.per_day + 1)
        ax.stairs(mean_day_mw(one), edges_hours, baseline=None, color=style.BLUE)
        title = name[0].upper() + name[1:]  # `capitalize` would put a user's name in lower case
        unit = "Its own unit" if has_own_unit(one) else "MW"
        ax.set(title=title, ylabel=unit, xlim=(0, 24), xticks=range(0, 25, 3))
        ax.yaxis.set_major_formatter(style.plain_numbers())
    axes[-1, 0].set_xlabel("Hour of the day, in the system's standard time")
    figure.align_ylabels()
    return figure


def fit_qq(errors_mw: Floats, model: ErrorModel, month: str) -> Figure:
    """The observed total errors against the quantiles of the fitted t and of a Gaussian."""
    errors_mw = np.sort(errors_mw)
    count = len(errors_mw)
    # Even steps in log odds keep every point of the tails, and thin out the centre.
    ranks = np.unique((scipy.special.expit(np.linspace(-12, 12, 1200)) * count).astype(int))
    probability = (ranks + 0.5) / count
    observed_mw = errors_mw[ranks]
    location_mw = model.total_location_mw[0]
    scale_mw = model.total_scale_mw[0]
    student_mw = location_mw + scale_mw * scipy.special.stdtrit(model.df, probability)
    gaussian_mw = errors_mw.mean() + errors_mw.std() * scipy.special.ndtri(probability)

    figure, ax = style.one_panel(4.2)
    ends_mw = errors_mw[[0, -1]]
    ax.plot(ends_mw, ends_mw, color=style.INK, linewidth=0.8, label="Exact fit")
    ax.plot(gaussian_mw, observed_mw, "x", color=style.FAINT, markersize=3, label="Gaussian")
    label = f"Student's t (df {model.df:.2f}, scale {scale_mw:.3g} MW)"
    ax.plot(student_mw, observed_mw, ".", color=style.BLUE, markersize=4, label=label)
    style.signed_log_axis(ax, "x", scale_mw)
    style.signed_log_axis(ax, "y", scale_mw)
    ax.set(xlabel="Fitted quantile (MW)", ylabel="Observed error (MW)")
    title = f"Persistence errors in {month}"
    ax.set_title(f"{title}, by day" if model.has_day_and_night_rows else title)
    ax.legend(loc="upper left")
    return figure
