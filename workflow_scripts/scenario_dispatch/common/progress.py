"""Progress of long work, as log lines, which stay readable when jobs run side by side."""

import logging
import time
from collections.abc import Collection, Iterator
from typing import TypeVar

T = TypeVar("T")
log = logging.getLogger(__name__)
QUIET_SECONDS = 10.0


def progress(items: Collection[T], label: str) -> Iterator[T]:
    """Yield `items`, logging the share done and the time left every ten seconds."""
    started = shown = time.monotonic()
    for done, item in enumerate(items, start=1):
        yield item
        if (now := time.monotonic()) - shown >= QUIET_SECONDS:
            from tqdm import tqdm  # a short job would spend longer importing it than using it

            shown = now
            log.info(tqdm.format_meter(done, len(items), now - started, ncols=0, prefix=label))
