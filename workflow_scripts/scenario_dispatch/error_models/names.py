"""The names of the built-in error models."""

ERROR_MODELS = ("fixed", "conditional", "empirical")
# This one is built in too, unless a config gives its name to a forecast of the user's own.
DAY_AHEAD = "day-ahead"
