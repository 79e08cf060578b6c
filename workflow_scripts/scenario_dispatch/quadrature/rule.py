"""A cached quadrature rule."""

from dataclasses import dataclass

from scenario_dispatch.arrays import Floats


@dataclass(frozen=True)
class Rule:
    """Nodes in standard form, to be shifted and scaled to each interval's t."""

    nodes: Floats  # (nodes, dimension)
    raw_weights: Floats  # K⁻¹w, which may be negative and sums to less than 1
    weights: Floats  # the best weights that are not negative; the raw ones if those are not
    variance: float  # of the integral under the posterior, with the raw weights
