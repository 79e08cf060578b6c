"""Places the nodes of Bayesian quadrature so as to minimise the integral's posterior variance."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import scipy  # loads `optimize` on first use, which most rules never reach
from numpy.polynomial.chebyshev import chebvander
from scipy import linalg

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.common.progress import progress
from scenario_dispatch.strategies.quadrature.kernel import KernelMean, gram
from scenario_dispatch.strategies.quadrature.rule import Rule

# Close nodes make K singular in floating point. Adding this to its diagonal keeps the Cholesky
# factor accurate, and keeps the variance, a difference of nearly equal numbers, above zero.
JITTER = 1e-8
DEFAULT_LENGTH_SCALE = 2.0
POLYNOMIAL_TERMS = 10
MAX_NEWTON_STEPS = 200
DIFFERENCE_STEP = 1e-4  # of the finite differences that give the Hessian
DAMPING = 0.01

# Returns the value to minimise, and its gradient.
Objective = Callable[[Floats], tuple[float, Floats]]


def optimise_rule(df: float, dimension: int, size: int, length_scale: float | None = None) -> Rule:
    """Place and weigh `size` nodes. `length_scale` is in units of the t's scale.

    A given length scale applies in every direction. None means `DEFAULT_LENGTH_SCALE` along the
    total error, and infinity in the other directions, where the loss is constant until a line
    reaches its limit. The rule is then one-dimensional.
    """
    if length_scale is None:
        rule = optimise_rule(df, 1, size, DEFAULT_LENGTH_SCALE)
        return replace(rule, nodes=np.pad(rule.nodes, [(0, 0), (0, dimension - 1)]))
    mean = KernelMean(df, dimension, length_scale)
    objective = partial(_log_variance, mean, mean.prior_variance(), length_scale)
    if dimension == 1:
        nodes = _place_in_one_dimension(objective, size, length_scale)
    else:
        nodes = _place_in_several_dimensions(objective, size, dimension, length_scale)
    return weigh(nodes, mean, length_scale)


def _log_variance(
    mean: KernelMean, prior_variance: float, length_scale: float, nodes: Floats
) -> tuple[float, Floats]:
    """The logarithm of the posterior variance, and its gradient, (nodes, dimension)."""
    kernel = gram(nodes, length_scale)
    means, mean_gradient = mean.at(nodes)
    weights = linalg.cho_solve(linalg.cho_factor(kernel + JITTER * np.eye(len(nodes))), means)
    variance = max(prior_variance - means @ weights, 1e-15)
    weighted = kernel * weights
    row_sums = weighted.sum(axis=1, keepdims=True)
    kernel_gradient = (weighted @ nodes - row_sums * nodes) / length_scale**2
    gradient = -2 * weights[:, None] * (mean_gradient - kernel_gradient) / variance
    return float(np.log(variance)), gradient


def _place_in_one_dimension(objective: Objective, size: int, length_scale: float) -> Floats:
    """Symmetric nodes. The logarithms of their gaps follow a polynomial.

    With many free nodes the optimum is flat, and rounding decides where a search stops. The
    polynomial's few coefficients have a clear optimum. Up to 2 × `POLYNOMIAL_TERMS` + 1 nodes, it
    can give any symmetric layout.
    """
    pairs, centre_nodes = divmod(size, 2)
    if not pairs:
        return np.zeros((1, 1))
    polynomials = chebvander(np.linspace(-1, 1, pairs), min(pairs, POLYNOMIAL_TERMS) - 1)
    basis = np.linalg.qr(polynomials)[0] * np.sqrt(pairs)
    even_gaps = np.full(pairs, min(length_scale, DEFAULT_LENGTH_SCALE))
    if not centre_nodes:
        even_gaps[0] /= 2  # the other half of the first gap lies below 0

    def gaps_of(coefficients: Floats) -> Floats:
        return np.asarray(even_gaps * np.exp(basis @ coefficients))

    def nodes_of(gaps: Floats) -> Floats:
        positive = gaps.cumsum()
        return np.concatenate([-positive[::-1], np.zeros(centre_nodes), positive])[:, None]

    def objective_of(coefficients: Floats) -> tuple[float, Floats]:
        gaps = gaps_of(coefficients)
        value, gradient = objective(nodes_of(gaps))
        # The effect of moving each pair outwards, from the outermost pair to the innermost.
        by_pair = (gradient[::-1, 0] - gradient[:, 0])[:pairs]
        by_gap = by_pair.cumsum()[::-1]  # a wider gap moves every pair beyond it
        return value, (gaps * by_gap) @ basis

    return nodes_of(gaps_of(_newton(objective_of, np.zeros(basis.shape[1]))))


def _newton(objective: Objective, point: Floats) -> Floats:
    """Minimise by Newton's method. Damping keeps it from drifting along a flat direction."""
    offsets = DIFFERENCE_STEP * np.eye(len(point))
    for _ in progress(range(MAX_NEWTON_STEPS), "BQ steps"):
        value, gradient = objective(point)
        differences = np.array(
            [objective(point + offset)[1] - objective(point - offset)[1] for offset in offsets]
        )
        hessian = (differences + differences.T) / (4 * DIFFERENCE_STEP)
        curvature, axes = np.linalg.eigh(hessian)
        damped_curvature = np.abs(curvature) + DAMPING + np.linalg.norm(gradient)
        step = axes @ (gradient @ axes / damped_curvature)
        while objective(point - step)[0] > value + 1e-5:
            step /= 2
        point = point - step
        if np.abs(step).max() < 1e-7:
            break
    return point


def _place_in_several_dimensions(
    objective: Objective, size: int, dimension: int, length_scale: float
) -> Floats:
    """The best of several local optima. The starting layouts do not depend on the study's seed."""

    def flat_objective(coordinates: Floats) -> tuple[float, Floats]:
        value, gradient = objective(coordinates.reshape(size, dimension))
        return value, gradient.ravel()

    rng = np.random.default_rng(0)
    options = {"maxiter": 1000, "ftol": 1e-11, "gtol": 1e-7}
    results = []
    for spread in progress((0.5, 0.75, 1.0, 1.25, 1.5, 2.0), "BQ starts"):
        start = rng.standard_normal(size * dimension) * spread * np.sqrt(length_scale * 2)
        result = scipy.optimize.minimize(
            flat_objective, start, jac=True, method="L-BFGS-B", options=options
        )
        results.append(result)
    nodes = min(results, key=lambda result: result.fun).x.reshape(size, dimension)
    return np.asarray(nodes[np.argsort(nodes[:, 0])])


def weigh(nodes: Floats, mean: KernelMean, length_scale: float) -> Rule:
    """Make the rule for these nodes, with the weights K⁻¹w if none of those is negative."""
    means, _ = mean.at(nodes)
    root = linalg.cholesky(gram(nodes, length_scale) + JITTER * np.eye(len(nodes)))
    raw_weights = linalg.cho_solve((root, False), means)
    weights = raw_weights
    if raw_weights.min() < 0:
        # A negative weight would pay the LP to shed load without limit.
        target = linalg.solve_triangular(root, means, trans="T")
        weights = scipy.optimize.nnls(root, target, maxiter=100 * len(nodes))[0]
    variance = float(mean.prior_variance() - means @ raw_weights)
    return Rule(nodes, raw_weights, weights, variance)
