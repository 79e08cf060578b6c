"""What goes into the study: load and wind, and the fit of the errors."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from scipy import special

from scenario_dispatch.analysis.reading import mean_day_mw
from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.series import Series
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.figures import style


def load_and_wind(window: Window) -> Figure:
    series = [("load", window.load_mw, window.load_forecast_mw, style.INK)]
    series += [("wind", window.wind_mw, window.forecast_mw, "#3B7A9E")] * bool(
        window.capacity_mw.any()
    )
    series += [("solar", window.solar_mw, window.solar_forecast_mw, "#CC8800")] * bool(
        window.solar_mw.size
    )
    with_errors = window.observed.quantities != ["wind"]
    count = len(series) + with_errors
    figure, axes = style.panels(count, 1, 1.0 + 1.4 * count, sharex=True)
    for ax, (name, values_mw, forecast_mw, colour) in zip(axes[:, 0], series, strict=False):
        ax.plot(window.time, values_mw.sum(axis=1), color=colour, linewidth=1)
        ax.set(ylabel=f"{name.capitalize()} (MW)", ylim=(0, None))
        ax.yaxis.set_major_formatter(style.plain_numbers())
        if with_errors and name in window.quantity:
            error_mw = (values_mw - forecast_mw).sum(axis=1)
            axes[-1, 0].plot(
                window.time, error_mw, color=colour, lw=0.5, alpha=0.8, label=name.capitalize()
            )
    if with_errors:
        axes[-1, 0].set_ylabel("Value less its\nforecast (MW)")
        style.legend_below(figure, axes[-1])
    style.time_axis(axes[-1, 0])
    axes[-1, 0].set_xlabel(f"Standard time, from {window.first_day}")
    figure.align_ylabels()
    return figure


def mean_days(series: Mapping[str, Series]) -> Figure:
    figure, axes = style.panels(len(series), 1, 0.8 + 1.3 * len(series), sharex=True)
    for ax, (name, one) in zip(axes[:, 0], series.items(), strict=True):
        ax.stairs(
            mean_day_mw(one), np.linspace(0, 24, one.per_day + 1), baseline=None, color="#3B7A9E"
        )
        ax.set(title=name[0].upper() + name[1:], ylabel="MW", xlim=(0, 24), xticks=range(0, 25, 3))
        ax.yaxis.set_major_formatter(style.plain_numbers())
    axes[-1, 0].set_xlabel("Hour of the day, in the system's standard time")
    figure.align_ylabels()
    return figure


def fit_qq(errors_mw: Floats, model: ErrorModel, month: str) -> Figure:
    figure, ((ax,),) = style.panels(1, 1, 4.2)
    errors_mw = np.sort(errors_mw)
    # Every point of the tails, and enough of the core to draw it.
    count = len(errors_mw)
    rank = np.unique((special.expit(np.linspace(-12, 12, 1200)) * count).astype(int))
    level, scale_mw = (rank + 0.5) / count, model.total_scale_mw[0]
    student_mw = model.total_location_mw[0] + scale_mw * special.stdtrit(model.df, level)
    gaussian_mw = errors_mw.mean() + errors_mw.std() * special.ndtri(level)
    ax.plot(
        errors_mw[[0, -1]], errors_mw[[0, -1]], color=style.INK, linewidth=0.8, label="Exact fit"
    )
    ax.plot(gaussian_mw, errors_mw[rank], "x", color=style.FAINT, markersize=3, label="Gaussian")
    label = f"Student's t (df {model.df:.2f}, scale {scale_mw:.3g} MW)"
    ax.plot(student_mw, errors_mw[rank], ".", color="#3B7A9E", markersize=4, label=label)
    for which in "xy":
        style.signed_log_axis(ax, which, scale_mw)
    ax.set(xlabel="Fitted quantile (MW)", ylabel="Observed error (MW)")
    ax.set_title(f"Persistence errors in {month}{', by day' * model.is_by_daylight}")
    ax.legend(loc="upper left")
    return figure
