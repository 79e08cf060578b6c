"""From tables of quantiles to an error model. Dependence among the series is the fixed t's."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.fixed import fit_fixed
from scenario_dispatch.error_models.model import AT_NIGHT, ErrorModel
from scenario_dispatch.error_models.standard import standard_points, standard_quantile
from scenario_dispatch.error_models.table import LOG_ODDS, Table

# With one series there is no split, and the t only says at which probabilities BQ's nodes lie.
REFERENCE_DF = 4.0
POINTS = 4096  # by which several quantities' errors are summed


def model_of_errors(window: Window, total: Table) -> ErrorModel:
    split = _fixed(window) if window.series[1:] else ErrorModel.of_total(REFERENCE_DF, 0.0, 1.0)
    return replace(split, total=total, lead=window.observed.lead)


def model_of_forecasts(window: Window, forecasts: Mapping[str, Table]) -> ErrorModel:
    """Each is of a quantity itself. One that is left out takes the fixed model."""
    errors = {}
    for name, table in forecasts.items():
        persistence_mw = window.signed_forecast_mw[:, window.quantity == name].sum(axis=1)
        errors[name] = (table.negated() if name == "load" else table).shifted(-persistence_mw)
    if len(window.observed.quantities) == 1:
        return model_of_errors(window, *errors.values())
    fixed = _fixed(window)
    return replace(_resized(window, fixed, errors), total=_summed(window, fixed, errors))


def _fixed(window: Window) -> ErrorModel:
    model = fit_fixed(window.observed, window.first_day, per_plant=window.system.is_network)
    return model.through(window.is_night)


def _summed(window: Window, fixed: ErrorModel, errors: Mapping[str, Table]) -> Table:
    """Each point of the fixed t keeps its rank within each quantity, and takes the new value."""
    from scipy.stats import qmc  # slow to import, and idle with one quantity

    names, count = window.observed.quantities, len(window.time)
    sums = 1.0 * (np.array(names)[:, None] == window.quantity)
    uniform = qmc.Sobol(len(names), scramble=False).random(POINTS) + 0.5 / POINTS
    z, ranks = standard_points(fixed.df, uniform), (np.arange(POINTS) + 0.5) / POINTS
    log_odds, values_mw = np.log(ranks / (1 - ranks)), np.empty((count, len(LOG_ODDS)))
    # A quantity's forecast may reach beyond its limits. That must not pass to the other quantities.
    low_mw, high_mw = (dict(zip(names, sums @ mw.T, strict=True)) for mw in window.error_range_mw)
    for regime in filter(np.any, (window.is_night, ~window.is_night)):
        t = fixed.at(int(regime.argmax()))
        root = np.linalg.qr((sums @ t.factor_mw).T, "r")
        points_mw = (sums @ t.location_mw + z[:, : len(root)] @ root).T
        own = {n: log_odds[mw.argsort().argsort()] for n, mw in zip(names, points_mw, strict=True)}
        rest_mw = points_mw[[name not in errors for name in names]].sum(axis=0)
        for i in np.flatnonzero(regime):
            given_mw = (
                np.interp(own[n], e.log_odds, e.values_mw[i]).clip(low_mw[n][i], high_mw[n][i])
                for n, e in errors.items()
            )
            values_mw[i] = np.interp(LOG_ODDS, log_odds, np.sort(sum(given_mw, rest_mw)))
    given = np.array([table.given for table in errors.values()])
    return Table(LOG_ODDS, values_mw, np.column_stack([given[..., 0].max(0), given[..., 1].min(0)]))


def _resized(window: Window, fixed: ErrorModel, errors: Mapping[str, Table]) -> ErrorModel:
    """The fixed t, with each quantity moved to its forecast's median and given its width."""
    count, width = len(window.time), 2 * standard_quantile(fixed.df, np.array(0.9))
    location_mw = np.broadcast_to(fixed.location_mw, (count, len(window.series))).copy()
    factor_mw = np.broadcast_to(fixed.factor_mw, (count, *fixed.factor_mw.shape[1:])).copy()
    for name, table in errors.items():
        own = window.quantity == name
        scale_mw: Floats = np.linalg.norm(factor_mw[:, own].sum(axis=1), axis=1)
        ratio = (table.quantile(0.9) - table.quantile(0.1)) / width / np.maximum(scale_mw, 1e-6)
        factor_mw[:, own] *= np.maximum(ratio, AT_NIGHT)[:, None, None]
        size_mw = np.abs(window.signed_forecast_mw[:, own]) + 1e-9
        location_mw[:, own] = table.quantile(0.5)[:, None] * size_mw / size_mw.sum(1, keepdims=True)
    return replace(fixed, location_mw=location_mw, factor_mw=factor_mw).turned()
