"""The names of the built-in error models."""

ERROR_MODELS = ("fixed", "conditional", "empirical")
