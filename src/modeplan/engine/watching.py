"""Stops a solver that has no way to ask whether it should go on."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_FIRST_POLL_SECONDS, _LONGEST_POLL_SECONDS = 0.002, 0.05


@contextmanager
def watched(should_stop: Callable[[], bool], stop: Callable[[], object]) -> Iterator[None]:
    """A request that comes before the solver has begun is lost, so it is repeated."""
    over, began = threading.Event(), time.monotonic()

    def pause() -> float:
        return min(_LONGEST_POLL_SECONDS, _FIRST_POLL_SECONDS + (time.monotonic() - began) / 20)

    def watch() -> None:
        while not over.wait(pause()):
            if should_stop():
                stop()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        over.set()
        watcher.join()
