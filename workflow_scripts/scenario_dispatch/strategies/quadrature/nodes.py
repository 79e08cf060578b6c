"""Placing nodes so that the integral's posterior variance is least."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from scipy import linalg, optimize

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.common.progress import progress
from scenario_dispatch.strategies.quadrature.kernel import KernelMean, gram
from scenario_dispatch.strategies.quadrature.rule import Rule

# Close nodes make K singular in floating point. This much noise on the loss keeps the Cholesky
# factor sound, and the variance, a difference of nearly equal numbers, above zero.
JITTER = 1e-8
LENGTH_SCALE = 2.0
TERMS = 10
NEWTON_STEPS = 200
NUDGE = 1e-4
DAMPING = 0.01

Objective = Callable[[Floats], tuple[float, Floats]]


def optimise_rule(df: float, dimension: int, size: int, length_scale: float | None = None) -> Rule:
    """`length_scale` is in units of the t's scale, and holds in every direction.

    None is `LENGTH_SCALE` along the total error, and endless in the other directions, along which
    the loss is constant until a line binds. That leaves a rule in one dimension.
    """
    if length_scale is None:
        rule = optimise_rule(df, 1, size, LENGTH_SCALE)
        return replace(rule, nodes=np.pad(rule.nodes, [(0, 0), (0, dimension - 1)]))
    mean = KernelMean(df, dimension, length_scale)
    objective = partial(_log_variance, mean, mean.prior_variance(), length_scale)
    if dimension == 1:
        return weigh(_on_a_line(objective, size, length_scale), mean, length_scale)
    return weigh(_in_space(objective, size, dimension, length_scale), mean, length_scale)


def _log_variance(
    mean: KernelMean, prior: float, length_scale: float, nodes: Floats
) -> tuple[float, Floats]:
    """With its gradient, (nodes, dimension)."""
    kernel = gram(nodes, length_scale)
    means, slopes = mean.at(nodes)
    weights = linalg.cho_solve(linalg.cho_factor(kernel + JITTER * np.eye(len(nodes))), means)
    variance = max(prior - means @ weights, 1e-15)
    pull = kernel * weights
    by_kernel = (pull @ nodes - pull.sum(axis=1, keepdims=True) * nodes) / length_scale**2
    return float(np.log(variance)), -2 * weights[:, None] * (slopes - by_kernel) / variance


def _on_a_line(objective: Objective, size: int, length_scale: float) -> Floats:
    """Symmetric nodes, the logarithms of whose gaps follow a polynomial of `TERMS` terms.

    Many free nodes have a flat optimum, on which rounding decides where a search stops. These few
    parameters do not, and up to 2 × `TERMS` + 1 nodes they restrict nothing. Newton's method
    starts from one even layout, and runs until the nodes stop moving.
    """
    if not (half := size // 2):
        return np.zeros((1, 1))
    spots = np.linspace(-1, 1, half)
    basis = np.linalg.qr(chebvander(spots, min(half, TERMS) - 1))[0] * np.sqrt(half)
    unit = np.full(half, min(length_scale, LENGTH_SCALE))
    unit[0] /= 2 - size % 2  # without a node at 0, the first gap lies half on each side

    def layout(terms: Floats) -> tuple[Floats, Floats]:
        gaps = unit * np.exp(basis @ terms)
        right = gaps.cumsum()
        return np.concatenate([-right[::-1], np.zeros(size % 2), right])[:, None], gaps

    def in_terms(terms: Floats) -> tuple[float, Floats]:
        nodes, gaps = layout(terms)
        value, by_node = objective(nodes)
        outward = (by_node[::-1, 0] - by_node[:, 0])[:half]  # from the outermost pair inwards
        return value, (gaps * outward.cumsum()[::-1]) @ basis

    return layout(_newton(in_terms, np.zeros(basis.shape[1])))[0]


def _newton(objective: Objective, point: Floats) -> Floats:
    """Damped, so that it stays where it is along any direction that is still flat."""
    nudges = NUDGE * np.eye(len(point))
    for _ in progress(range(NEWTON_STEPS), "BQ steps"):
        value, slope = objective(point)
        change = np.array([objective(point + d)[1] - objective(point - d)[1] for d in nudges])
        strength, axes = np.linalg.eigh((change + change.T) / (4 * NUDGE))
        step = axes @ (slope @ axes / (np.abs(strength) + DAMPING + np.linalg.norm(slope)))
        while objective(point - step)[0] > value + 1e-5:
            step /= 2
        point = point - step
        if np.abs(step).max() < 1e-7:
            break
    return point


def _in_space(objective: Objective, size: int, dimension: int, length_scale: float) -> Floats:
    """The best of several local optima, from layouts that depend on no seed of the study's."""

    def flat(nodes: Floats) -> tuple[float, Floats]:
        value, gradient = objective(nodes.reshape(size, dimension))
        return value, gradient.ravel()

    rng, options = np.random.default_rng(0), {"maxiter": 1000, "ftol": 1e-11, "gtol": 1e-7}
    results = []
    for spread in progress((0.5, 0.75, 1.0, 1.25, 1.5, 2.0), "BQ starts"):
        start = rng.standard_normal(size * dimension) * spread * np.sqrt(length_scale * 2)
        results.append(optimize.minimize(flat, start, jac=True, method="L-BFGS-B", options=options))
    nodes = min(results, key=lambda result: result.fun).x.reshape(size, dimension)
    return np.asarray(nodes[np.argsort(nodes[:, 0])])


def weigh(nodes: Floats, mean: KernelMean, length_scale: float) -> Rule:
    means, _ = mean.at(nodes)
    root = linalg.cholesky(gram(nodes, length_scale) + JITTER * np.eye(len(nodes)))
    weights = raw = linalg.cho_solve((root, False), means)
    if raw.min() < 0:
        # A negative weight would pay the LP to shed load without limit.
        target = linalg.solve_triangular(root, means, trans="T")
        weights = optimize.nnls(root, target, maxiter=100 * len(nodes))[0]
    return Rule(nodes, raw, weights, float(mean.prior_variance() - means @ raw))
