"""Holds the library's warnings back, so that each kind is shown once, with a count."""

import logging
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from logging.handlers import BufferingHandler


@contextmanager
def held_warnings(show: Callable[[str, list[str]], object]) -> Iterator[None]:
    """At the end, call `show` with a line for each kind, and the messages that it stands for."""
    library = logging.getLogger("scenario_dispatch")
    held = BufferingHandler(sys.maxsize)
    held.setLevel(logging.WARNING)
    library.addHandler(held)
    try:
        yield
    finally:
        library.removeHandler(held)
        kinds: dict[tuple[str, int], dict[str, None]] = defaultdict(dict)
        for record in held.buffer:
            kinds[record.pathname, record.lineno][record.getMessage()] = None
        for first, *others in kinds.values():
            more = f" ({len(others) + 1:,} warnings like this)" if others else ""
            show(f"Warning: {first}{more}", [first, *others])
