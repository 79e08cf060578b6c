"""`numpy.searchsorted`, for many rows in one call."""

from typing import Literal

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints


class SortedRows:
    """Each row is shifted beyond the one before it, so that all form one sorted array."""

    def __init__(self, values: Floats) -> None:
        """`values` is (rows, length), and each row is sorted."""
        rows = np.arange(len(values))[:, None]
        self._least, self._most = values[:, 0].min() - 1, values[:, -1].max() + 1
        self._shift = rows * (self._most - self._least)
        self._first = rows * values.shape[1]
        self._keys = (values + self._shift).ravel()

    def search(self, sought: Floats, side: Literal["left", "right"] = "left") -> Ints:
        """Search each row for its own row of `sought`. A single row is searched for all of them."""
        within = np.minimum(np.maximum(sought, self._least), self._most)
        return np.asarray(self._keys.searchsorted(within + self._shift, side) - self._first)
