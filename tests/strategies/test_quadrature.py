import numpy as np
import pytest
from scipy import integrate, stats

from scenario_dispatch.strategies.quadrature.kernel import KernelMean, gram
from scenario_dispatch.strategies.quadrature.nodes import optimise_rule, weigh


@pytest.mark.parametrize("df", [0.5, 1.5, 8, 200])
@pytest.mark.parametrize("length_scale", [0.3, 2])
def test_kernel_means_equal_numerical_integration(df, length_scale):
    nodes = np.array([[0.0], [0.7], [-4.0], [30.0]])
    means, _ = KernelMean(df, 1, length_scale).at(nodes)
    for mean, (node,) in zip(means, nodes, strict=True):
        x = node + length_scale * np.linspace(-10, 10, 4001)
        integrand = np.exp(-((x - node) ** 2) / (2 * length_scale**2)) * stats.t.pdf(x, df)
        assert mean == pytest.approx(integrate.simpson(integrand, x=x), rel=1e-7, abs=1e-14)


def test_kernel_means_in_two_dimensions_equal_numerical_integration():
    node, axis = np.array([1.0, -2.0]), np.linspace(-14, 14, 561)
    points = np.stack(np.meshgrid(axis, axis), axis=-1)
    kernel = np.exp(-((points - node) ** 2).sum(axis=-1) / (2 * 1.5**2))
    density = stats.multivariate_t([0, 0], df=1.5).pdf(points)
    numerical = integrate.simpson(integrate.simpson(kernel * density, x=axis), x=axis)
    assert KernelMean(1.5, 2, 1.5).at(node[None])[0][0] == pytest.approx(numerical, rel=1e-6)


def test_the_gradient_equals_finite_differences():
    mean, node = KernelMean(1.5, 3, 2.0), np.array([[1.0, -2.0, 0.3]])
    step = 1e-5 * np.eye(3)
    numerical = (mean.at(node + step)[0] - mean.at(node - step)[0]) / 2e-5
    np.testing.assert_allclose(mean.at(node)[1][0], numerical, rtol=1e-6)


def test_the_prior_variance_equals_numerical_integration():
    mean = KernelMean(1.5, 1, 2.0)
    numerical = stats.t(1.5).expect(lambda x: mean.at(np.array([[x]]))[0][0])
    assert mean.prior_variance() == pytest.approx(numerical, rel=1e-7)


@pytest.mark.parametrize("dimension", [1, 4])
def test_the_variance_falls_with_n(dimension):
    variances = [optimise_rule(1.5, dimension, size, 2.0).variance for size in (1, 5, 10, 20, 50)]
    assert (np.diff(variances) < 0).all()
    assert variances[-1] > 0


def test_five_nodes_meet_the_reference():
    rule = optimise_rule(1.4854, 1, 5, 2.0)
    assert rule.nodes[:, 0] * 6.165 == pytest.approx([-36, -13.5, 0, 13.5, 36], abs=0.05)
    assert rule.raw_weights == pytest.approx([0.028, 0.168, 0.576, 0.168, 0.028], abs=5e-4)


def test_negative_raw_weights_give_way_to_the_best_that_are_not_negative():
    mean = KernelMean(1.5, 1, 2.0)
    rule = weigh(np.array([[-1.0], [-0.5], [0.0], [0.4], [0.6], [3.0]]), mean, 2.0)
    assert rule.raw_weights.min() < 0 <= rule.weights.min()
    # The conditions for a minimum of the variance under that constraint.
    slope = gram(rule.nodes, 2.0) @ rule.weights - mean.at(rule.nodes)[0]
    assert (slope > -1e-7).all()
    np.testing.assert_allclose(slope * rule.weights, 0, atol=1e-7)


@pytest.mark.parametrize("size", [20, 40, 50, 100])
def test_rounding_does_not_move_the_rule(size):
    rule, nudged = (optimise_rule(1.4855 + change, 1, size) for change in (0, 1e-11))
    np.testing.assert_allclose(rule.nodes, nudged.nodes, atol=1e-4)
    np.testing.assert_allclose(rule.weights, nudged.weights, atol=1e-6)


def test_by_default_only_the_total_has_a_length_scale():
    plate, default, given = (
        optimise_rule(1.5, d, 6, scale) for d, scale in ((1, 2), (4, None), (4, 2))
    )
    np.testing.assert_array_equal(default.nodes, np.hstack([plate.nodes, np.zeros((6, 3))]))
    assert abs(given.nodes[:, 1:]).max() > 1
