"""The limits on a study's size, which the config and the library share."""

from numbers import Integral

from scenario_dispatch.errors import StudyError

MAX_SCENARIOS = 1000
MAX_REPLICATIONS = 1000
MAX_VARIANTS = 1000


def require_count(key: str, count: object, most: int) -> None:
    if not isinstance(count, Integral) or not 1 <= int(count) <= most:
        raise StudyError(f"{key}: must be a whole number from 1 to {most:,}, not {count!r}.")
