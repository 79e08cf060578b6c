"""Keeping a scenario's errors within what can happen, without losing their total.

An error model's total is split among the series without regard to their limits. To clip each
series would then shrink the deep shortfalls that decide the dispatch.
"""

import numpy as np

from scenario_dispatch.common.arrays import Floats, Texts


def within_range(errors_mw: Floats, low_mw: Floats, high_mw: Floats, quantity: Texts) -> Floats:
    """Move errors, (..., series), into their range. The other arguments are (series,).

    What one plant or area cannot take goes to the others of its quantity. A shortfall that the
    whole quantity cannot take then goes to the other quantities.
    """
    possible_mw = np.minimum(np.maximum(errors_mw, low_mw), high_mw)
    if len(quantity) == 1 or np.array_equal(possible_mw, errors_mw):
        return possible_mw
    # An infinite error stands for its series' limit, and leaves nothing to move.
    lost_mw = np.where(np.isinf(errors_mw), 0.0, errors_mw - possible_mw)
    left_mw = np.zeros((*errors_mw.shape[:-1], 1))
    for name in dict.fromkeys(quantity.tolist()):
        own = quantity == name
        own_lost_mw = lost_mw[..., own].sum(axis=-1, keepdims=True)
        added_mw = _shared(own_lost_mw, possible_mw[..., own], low_mw[own], high_mw[own])
        possible_mw[..., own] += added_mw
        left_mw += own_lost_mw - added_mw.sum(axis=-1, keepdims=True)
    return possible_mw + _shared(np.minimum(left_mw, 0.0), possible_mw, low_mw, high_mw)


def _shared(amount_mw: Floats, errors_mw: Floats, low_mw: Floats, high_mw: Floats) -> Floats:
    """Share an amount among the series in proportion to their room, as far as there is room."""
    room_mw = np.where(amount_mw > 0, high_mw, low_mw) - errors_mw
    all_room_mw = np.abs(room_mw.sum(axis=-1, keepdims=True))
    return np.asarray(room_mw * np.minimum(np.abs(amount_mw) / np.maximum(all_room_mw, 1e-12), 1))
