"""Bayesian quadrature against Student's t."""
