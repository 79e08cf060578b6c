"""A quadrature rule: nodes and weights that are computed once, and used in every interval."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from scenario_dispatch.common.arrays import Floats


@dataclass(frozen=True)
class Rule:
    """Nodes in standard form, to be shifted and scaled to each interval's t."""

    nodes: Floats  # (nodes, dimension)
    raw_weights: Floats  # K⁻¹w, which may be negative and sums to less than 1
    weights: Floats  # the raw weights if none is negative, or else the best non-negative ones
    variance: float  # of the integral under the posterior, with the raw weights


def rule_table(rules: Sequence[tuple[str, Rule]]) -> tuple[list[str], list[list[Any]]]:
    """The header and rows of `bq_nodes.csv`. Each rule comes with the name of its fit."""
    dimension = max((rule.nodes.shape[1] for _, rule in rules), default=1)
    header = ["fit", "scenarios", "posterior_variance", "raw_weight", "weight"]
    rows = [
        [fit, len(rule.nodes), rule.variance, raw, weight, *node]
        for fit, rule in rules
        for raw, weight, node in zip(rule.raw_weights, rule.weights, rule.nodes, strict=True)
    ]
    return header + [f"z{axis}" for axis in range(dimension)], rows
