"""The names of the built-in error models."""

DAY_AHEAD = "day-ahead"
ERROR_MODELS = ("fixed", "conditional", "empirical", DAY_AHEAD)
