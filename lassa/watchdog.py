"""A last limit on the work for one claim.

The package's own searches count their steps, so that a verdict is the same on any machine. Work inside sympy cannot be
counted, so it is stopped by processor time, well after the budgets of steps would have ended.
"""

import ctypes
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from lassa.errors import OverBudget

SECONDS = 20


class _Stop(BaseException):
    """Not an `Exception`, so that no library takes it for a fault that it can work around."""


@contextmanager
def watchdog() -> Iterator[None]:
    """Raise `OverBudget` in the work inside once it has had its processor time."""
    worker, start, done = threading.get_ident(), time.process_time(), threading.Event()

    def watch() -> None:
        """One stop is not enough: Python drops an exception that is raised in a finaliser or a callback."""
        while not done.wait(0.25):
            if time.process_time() - start > SECONDS:
                ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(worker), ctypes.py_object(_Stop))

    watcher = threading.Thread(target=watch, daemon=True)
    try:
        try:
            watcher.start()
            yield
        finally:
            done.set()
            watcher.join()
    except _Stop:
        done.set()  # in case the stop came just before the line above that does this
        raise OverBudget(f"the algebra took more than {SECONDS} seconds of processor time") from None
