"""Time a piece of work fairly, and print what was found."""

import gc
import multiprocessing
import sys
import time

from sympy.core.cache import clear_cache


def forget():
    """Empty sympy's caches and the package's own, so that nothing is answered from an earlier run."""
    clear_cache()
    for name, module in list(sys.modules.items()):
        if name.split(".")[0] in ("lassa", "pyr0compute", "pygom"):
            for value in vars(module).values():
                if hasattr(value, "cache_clear"):
                    value.cache_clear()
    gc.collect()


def best(work, repeats=5, patience=10):
    """The least processor time of several cold runs, and the answer. Stops repeating after `patience` seconds."""
    times = []
    while len(times) < repeats and sum(times) < patience:
        forget()
        start = time.process_time()
        answer = work()
        times.append(time.process_time() - start)
    return min(times), answer


def apart(function, *arguments):
    """The function's result, from a process of its own."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(function, arguments)


def seconds(duration):
    return f"{duration * 1000:.0f} ms" if duration < 1 else f"{duration:.1f} s"


def ratio(theirs, ours, target):
    """Two cells: how many times faster we are, and whether that meets the target."""
    factor = theirs / ours
    return f"{factor:.0f}" if factor >= 20 else f"{factor:.1f}", f"{target}: {met(factor >= target)}"


def met(condition):
    return "met" if condition else "**missed**"


def table(headers, rows):
    """Print a Markdown table, each row as soon as it is measured."""
    print(f"\n| {' | '.join(headers)} |\n|{' --- |' * len(headers)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
