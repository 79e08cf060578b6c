"""Fixed nodes and weights for Student's t: by Bayesian quadrature, or by scenario reduction."""
