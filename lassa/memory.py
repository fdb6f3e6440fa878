"""Two settings of the memory's housekeeping. They save time, and change no result."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

_MANY = 1_000_000  # new objects between two looks for garbage; Python's default is about a thousand


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """Algebra makes many objects that stay in use, so looking for garbage often is wasted work."""
    thresholds = gc.get_threshold()
    if not 0 < thresholds[0] < _MANY:  # someone else has seen to it
        yield
        return
    gc.set_threshold(_MANY)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


@cache
def reuse_blocks() -> None:
    """Once glibc has freed a block this large, it keeps smaller ones for reuse.

    Otherwise it would return working arrays to the system after every step, and a large sweep would take twice as long.
    """
    bytes(24_000_000)
