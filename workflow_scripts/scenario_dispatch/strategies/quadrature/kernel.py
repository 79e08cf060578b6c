"""The squared-exponential kernel, and its integrals against the standard Student's t."""

import numpy as np
from scipy import special

from scenario_dispatch.common.arrays import Floats


def gram(nodes: Floats, length_scale: float) -> Floats:
    """The kernel between every two of `nodes`, (nodes, dimension)."""
    squares = sum((axis[:, None] - axis) ** 2 for axis in nodes.T)
    return np.asarray(np.exp(-squares / (2 * length_scale**2)))


class KernelMean:
    """The kernel averaged over a standard t.

    The t is a Gaussian whose precision is Gamma(df/2, rate df/2). Against each Gaussian the
    integral has a closed form, and the trapezoidal rule in log precision, which converges
    geometrically for such smooth integrands, mixes them.
    """

    def __init__(self, df: float, dimension: int, length_scale: float) -> None:
        shape = df / 2
        ends = np.log([special.gammaincinv(shape, 1e-15), special.gammainccinv(shape, 1e-15)])
        log_gamma = np.linspace(ends[0], ends[1], 300)
        mass = np.exp(shape * log_gamma - np.exp(log_gamma) - special.gammaln(shape))
        self._mass = mass / mass.sum()
        self._variance = shape * np.exp(-log_gamma)
        self._square = length_scale**2
        self._power = dimension / 2

    def at(self, nodes: Floats) -> tuple[Floats, Floats]:
        """The mean at each node, (nodes,), and its gradient, (nodes, dimension)."""
        width = self._square + self._variance
        height = self._mass * (self._square / width) ** self._power
        terms = height * np.exp(-(nodes**2).sum(axis=1, keepdims=True) / (2 * width))
        return terms.sum(axis=1), -nodes * (terms / width).sum(axis=1, keepdims=True)

    def prior_variance(self) -> float:
        """The kernel averaged over both of its arguments: the paper's Z."""
        width = self._square + self._variance[:, None] + self._variance
        return float(self._mass @ (self._square / width) ** self._power @ self._mass)
