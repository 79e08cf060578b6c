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
    """Interpolate linearly between the points, and extend the end segments beyond them."""
    i = np.clip(x.searchsorted(at), 1, len(x) - 1)
    return np.asarray(y[i] + (y[i] - y[i - 1]) / (x[i] - x[i - 1]) * (at - x[i]))


def costs_at_limits(units: Units, curves: Sequence[Curve]) -> tuple[Floats, Floats]:
    """Return each unit's $/h at its minimum, and at full output."""
    ends_mw = np.column_stack([units.min_mw, units.max_mw])
    per_hour = np.array([curve.per_hour(mw) for curve, mw in zip(curves, ends_mw, strict=True)])
    return per_hour[:, 0], per_hour[:, 1]


def reach_mw(system: System) -> Floats:
    """Return the most that the load could ask of each unit."""
    peak_mw = np.nanmax(system.load.values_mw.sum(axis=1), initial=0) + system.buses.shunt_mw.sum()
    units = system.units
    return np.asarray(np.clip(LOAD_MARGIN * peak_mw, units.min_mw, units.max_mw))


def with_segments(system: System, curves: Sequence[Curve]) -> Units:
    """Give the units those curves, as convex segments. The cost at zero output is left out."""
    units = system.units
    most_asked_mw = reach_mw(system)
    # Below a quarter of its share of the load, a unit's cost matters too little for finer segments.
    small_mw = most_asked_mw * most_asked_mw.max() / max(most_asked_mw.sum(), 1e-9) / 4
    cost_per_mwh = units.cost_per_mwh.copy()
    unit: list[int] = []
    start_mw: list[float] = []
    width_mw: list[float] = []
    slope_per_mwh: list[float] = []
    for g in np.flatnonzero(units.max_mw > 0).tolist():
        curve, min_mw, max_mw = curves[g], units.min_mw[g], units.max_mw[g]
        corners_mw = curve.corners_mw
        if corners_mw is None:
            corners_mw = _corners_for(curve, np.unique([0, min_mw, most_asked_mw[g]]), small_mw[g])
        points_mw = np.unique(np.clip([0, min_mw, max_mw, *corners_mw], 0, max_mw))
        # Rounded shares of capacity leave tiny segments, whose slopes would be noise.
        points_mw = points_mw[np.diff(points_mw, append=np.inf) > 1e-6 * max_mw]
        slopes = _slopes_around_minimum(points_mw, curve.per_hour(points_mw), min_mw)
        cost_per_mwh[g] = round(slopes[0], 8)  # so that equal units stay equal
        steeper = np.flatnonzero(np.diff(slopes) > 1e-4) + 1
        unit += [g] * len(steeper)
        start_mw += points_mw[steeper].tolist()
        width_mw += np.diff(points_mw[steeper], append=max_mw).tolist()
        slope_per_mwh += slopes[steeper].tolist()
    segments = Segments(
        np.array(unit, np.int64), np.array(start_mw), np.array(width_mw), np.array(slope_per_mwh)
    )
    return replace(units, cost_per_mwh=cost_per_mwh, extra_segments=segments)


def _convex_slopes(widths_mw: Floats, rises: Floats) -> Floats:
    """Return the nearest slopes that never fall. An LP would use falling ones out of order."""
    from scipy.optimize import isotonic_regression  # slow to import, and unused with linear costs

    return np.asarray(isotonic_regression(rises / widths_mw, weights=widths_mw).x)


def _slopes_around_minimum(points_mw: Floats, per_hour: Floats, min_mw: float) -> Floats:
    """Return convex slopes. Those above the minimum output do not depend on those below it."""
    widths_mw = np.diff(points_mw)
    rises = np.diff(per_hour)
    is_above = points_mw[:-1] + widths_mw / 2 > min_mw
    below = _convex_slopes(widths_mw[~is_above], rises[~is_above])
    above = _convex_slopes(widths_mw[is_above], rises[is_above])
    return np.append(np.minimum(below, above.min(initial=np.inf)), above)


def _corners_for(curve: Curve, points_mw: Floats, small_mw: float) -> Floats:
    """Approximate a polynomial by linear segments: halve each until it lies close to the curve."""
    at_zero = curve.per_hour(np.zeros(1))
    for _ in range(12):
        middles_mw = (points_mw[1:] + points_mw[:-1]) / 2
        per_hour = curve.per_hour(points_mw)
        error = np.abs((per_hour[1:] + per_hour[:-1]) / 2 - curve.per_hour(middles_mw))
        cost = np.abs(curve.per_hour(np.maximum(middles_mw, small_mw)) - at_zero)
        is_coarse = error > CHORD_ERROR * cost + 1e-9
        if not is_coarse.any():
            break
        points_mw = np.union1d(points_mw, middles_mw[is_coarse])
    return points_mw
