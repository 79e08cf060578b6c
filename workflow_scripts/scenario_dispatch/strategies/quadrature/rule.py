"""A cached quadrature rule."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from scenario_dispatch.common.arrays import Floats


@dataclass(frozen=True)
class Rule:
    """Nodes in standard form, to be shifted and scaled to each interval's t."""

    nodes: Floats  # (nodes, dimension)
    raw_weights: Floats  # K⁻¹w, which may be negative and sums to less than 1
    weights: Floats  # the best weights that are not negative; the raw ones if those are not
    variance: float  # of the integral under the posterior, with the raw weights


def rule_table(rules: Sequence[tuple[str, Rule]]) -> tuple[list[str], list[list[Any]]]:
    """The header, and a row for each node of each fit's rules."""
    dimension = max((rule.nodes.shape[1] for _, rule in rules), default=1)
    header = ["fit", "scenarios", "posterior_variance", "raw_weight", "weight"]
    rows = [
        [fit, len(rule.nodes), rule.variance, raw, weight, *node]
        for fit, rule in rules
        for raw, weight, node in zip(rule.raw_weights, rule.weights, rule.nodes, strict=True)
    ]
    return header + [f"z{axis}" for axis in range(dimension)], rows
