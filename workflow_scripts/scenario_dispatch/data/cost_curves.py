"""Units' cost curves, as a file gives them and as convex segments."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.system import Segments, System, Units

CHORD_ERROR = 0.003  # how far a segment may lie above a polynomial, as a share of the cost there
LOAD_MARGIN = 1.2  # scenarios may ask for more than the peak load


@dataclass(frozen=True)
class Curve:
    per_hour: Callable[[Floats], Floats]  # dollars at an output in MW
    corners_mw: Floats | None = None  # it is straight between them; None for a polynomial


def through_points(x: Floats, y: Floats, at: Floats) -> Floats:
    """Straight between the points. Beyond them, the end segments go on."""
    i = np.clip(x.searchsorted(at), 1, len(x) - 1)
    return np.asarray(y[i] + (y[i] - y[i - 1]) / (x[i] - x[i - 1]) * (at - x[i]))


def reach_mw(system: System) -> Floats:
    """The most that the load could ask of each unit."""
    peak_mw = np.nanmax(system.load.values_mw.sum(axis=1), initial=0) + system.buses.shunt_mw.sum()
    units = system.units
    return np.asarray(np.clip(LOAD_MARGIN * peak_mw, units.min_mw, units.max_mw))


def with_segments(system: System, curves: Sequence[Curve]) -> Units:
    """The cost at zero output is left out."""
    units, reach = system.units, reach_mw(system)
    # Below a quarter of its share of the load, a unit's cost counts too little to be cut finer.
    small_mw = reach * reach.max() / max(reach.sum(), 1e-9) / 4
    cost_per_mwh = units.cost_per_mwh.copy()
    rows: list[tuple[int, float, float, float]] = []
    for g in np.flatnonzero(units.max_mw > 0).tolist():
        curve, least_mw, most_mw = curves[g], units.min_mw[g], units.max_mw[g]
        corners_mw = curve.corners_mw
        if corners_mw is None:
            corners_mw = _cut(curve, np.unique([0, least_mw, reach[g]]), small_mw[g])
        points_mw = np.unique(np.clip([0, least_mw, most_mw, *corners_mw], 0, most_mw))
        # Rounded shares of capacity leave slivers, whose slopes would be noise.
        points_mw = points_mw[np.diff(points_mw, append=np.inf) > 1e-6 * most_mw]
        slopes = _convex_slopes(points_mw, curve.per_hour(points_mw), least_mw)
        starts = np.flatnonzero(np.diff(slopes) > 1e-4) + 1
        widths_mw = np.diff(points_mw[starts], append=most_mw)
        cost_per_mwh[g] = round(slopes[0], 8)  # so that equal units stay equal
        rows += zip([g] * len(starts), points_mw[starts], widths_mw, slopes[starts], strict=True)
    segments = Segments(*map(np.array, zip(*rows, strict=True))) if rows else Segments.none()
    return replace(units, cost_per_mwh=cost_per_mwh, extra_segments=segments)


def levelled(widths_mw: Floats, rises: Floats) -> Floats:
    """Slopes that never fall. Those of a curve that is not convex would be used out of order."""
    from scipy.optimize import isotonic_regression  # slow to import, and idle with linear costs

    return np.asarray(isotonic_regression(rises / widths_mw, weights=widths_mw).x)


def _convex_slopes(points_mw: Floats, per_hour: Floats, least_mw: float) -> Floats:
    """From the minimum output up, they are the commitment's. None below it is steeper."""
    widths_mw, rises = np.diff(points_mw), np.diff(per_hour)
    is_above = points_mw[:-1] + widths_mw / 2 > least_mw
    below, above = (levelled(widths_mw[part], rises[part]) for part in (~is_above, is_above))
    return np.append(np.minimum(below, above.min(initial=np.inf)), above)


def _cut(curve: Curve, points_mw: Floats, small_mw: float) -> Floats:
    """Halve each segment until it lies close to the curve."""
    at_zero = curve.per_hour(np.zeros(1))
    for _ in range(12):
        middles_mw, per_hour = (points_mw[1:] + points_mw[:-1]) / 2, curve.per_hour(points_mw)
        error = np.abs((per_hour[1:] + per_hour[:-1]) / 2 - curve.per_hour(middles_mw))
        cost = np.abs(curve.per_hour(np.maximum(middles_mw, small_mw)) - at_zero)
        if not (is_coarse := error > CHORD_ERROR * cost + 1e-9).any():
            break
        points_mw = np.union1d(points_mw, middles_mw[is_coarse])
    return points_mw
