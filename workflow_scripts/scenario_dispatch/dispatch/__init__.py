"""The two-stage dispatch: the paper's model, its extensions, the loop and the solvers."""
