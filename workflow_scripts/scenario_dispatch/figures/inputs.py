"""What goes into the study: load and wind, and the fit of the errors."""

import numpy as np
from matplotlib.figure import Figure
from scipy import special

from scenario_dispatch.arrays import Floats
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.figures import style
from scenario_dispatch.window import Window


def load_and_wind(window: Window) -> Figure:
    figure, axes = style.panels(2, 1, 3.8, sharex=True)
    series = (("Load", window.load_mw, style.INK), ("Wind", window.wind_mw, "#3B7A9E"))
    for ax, (name, values_mw, colour) in zip(axes[:, 0], series, strict=True):
        ax.plot(window.time, values_mw.sum(axis=1), color=colour, linewidth=1)
        ax.set(ylabel=f"{name} (MW)", ylim=(0, None))
        ax.yaxis.set_major_formatter(style.plain_numbers())
    style.time_axis(axes[1, 0])
    axes[1, 0].set_xlabel(f"Standard time, from {window.time[0].astype('datetime64[D]')}")
    return figure


def fit_qq(errors_mw: Floats, model: ErrorModel, month: str) -> Figure:
    figure, ((ax,),) = style.panels(1, 1, 4.2)
    errors_mw = np.sort(errors_mw)
    # Every point of the tails, and enough of the core to draw it.
    count = len(errors_mw)
    rank = np.unique((special.expit(np.linspace(-12, 12, 1200)) * count).astype(int))
    level, scale_mw = (rank + 0.5) / count, model.total_scale_mw[0]
    student_mw = model.total_location_mw + scale_mw * special.stdtrit(model.df, level)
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
    ax.set_title(f"Persistence errors in {month}")
    ax.legend(loc="upper left")
    return figure
