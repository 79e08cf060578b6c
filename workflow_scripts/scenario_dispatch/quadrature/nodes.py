"""Placing nodes so that the integral's posterior variance is least."""

from collections.abc import Iterator

import numpy as np
from scipy import linalg, optimize

from scenario_dispatch.arrays import Floats
from scenario_dispatch.error_models.student import standard_quantile
from scenario_dispatch.progress import progress
from scenario_dispatch.quadrature.kernel import KernelMean, gram
from scenario_dispatch.quadrature.rule import Rule

# Close nodes make K singular in floating point. This much noise on the loss keeps the Cholesky
# factor sound, and the variance, a difference of nearly equal numbers, above zero.
JITTER = 1e-8


def optimise_rule(df: float, dimension: int, size: int, length_scale: float) -> Rule:
    """The best of several local optima. `length_scale` is in units of the t's scale."""
    mean = KernelMean(df, dimension, length_scale)
    prior, noise = mean.prior_variance(), JITTER * np.eye(size)

    def log_variance(flat: Floats) -> tuple[float, Floats]:
        nodes = flat.reshape(size, dimension)
        kernel = gram(nodes, length_scale)
        means, slopes = mean.at(nodes)
        weights = linalg.cho_solve(linalg.cho_factor(kernel + noise), means)
        variance = max(prior - means @ weights, 1e-15)
        pull = kernel * weights
        by_kernel = (pull @ nodes - pull.sum(axis=1, keepdims=True) * nodes) / length_scale**2
        gradient = -2 * weights[:, None] * (slopes - by_kernel) / variance
        return float(np.log(variance)), gradient.ravel()

    options = {"maxiter": 1000, "ftol": 1e-11, "gtol": 1e-7}
    results = [
        optimize.minimize(log_variance, start.ravel(), jac=True, method="L-BFGS-B", options=options)
        for start in progress(list(_starts(df, dimension, size, length_scale)), "BQ starts")
    ]
    nodes = min(results, key=lambda result: result.fun).x.reshape(size, dimension)
    return weigh(nodes[np.argsort(nodes[:, 0])], mean, length_scale)


def weigh(nodes: Floats, mean: KernelMean, length_scale: float) -> Rule:
    means, _ = mean.at(nodes)
    root = linalg.cholesky(gram(nodes, length_scale) + JITTER * np.eye(len(nodes)))
    weights = raw = linalg.cho_solve((root, False), means)
    if raw.min() < 0:
        # A negative weight would pay the LP to shed load without limit.
        target = linalg.solve_triangular(root, means, trans="T")
        weights = optimize.nnls(root, target, maxiter=100 * len(nodes))[0]
    return Rule(nodes, raw, weights, float(mean.prior_variance() - means @ raw))


def _starts(df: float, dimension: int, size: int, length_scale: float) -> Iterator[Floats]:
    """Layouts from the t's own to wide ones. They depend on no seed of the study's."""
    if dimension == 1:
        even = np.arange(size) - (size - 1) / 2
        quantiles = standard_quantile(df, (np.arange(size) + 0.5) / size)
        yield np.clip(quantiles, -size * length_scale, size * length_scale)[:, None]
        for spacing in (0.7, 1.1, 1.5):
            yield (even * spacing * length_scale)[:, None]
        return
    rng = np.random.default_rng(0)
    for spread in (0.5, 0.75, 1.0, 1.25, 1.5, 2.0):
        yield rng.standard_normal((size, dimension)) * spread * np.sqrt(length_scale * 2)
