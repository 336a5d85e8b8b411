"""Runs one job on many files, in several processes if there are enough files to gain by it."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from builder.errors import Error

Item = TypeVar("Item")
Result = TypeVar("Result")

# Starting a process takes time, so each must have a few files to work on.
_ITEMS_PER_PROCESS, _MOST_PROCESSES = 2, 4


def in_parallel(job: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    """Yields `job(item)` for each item in order, using several processes if that is worthwhile.

    The job must be one that can be pickled.
    """
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    processes = min(cores or 1, _MOST_PROCESSES, len(items) // _ITEMS_PER_PROCESS)
    if processes < 2:
        yield from map(job, items)
        return
    from concurrent.futures import Future, ProcessPoolExecutor
    from concurrent.futures.process import BrokenProcessPool

    try:
        pool = ProcessPoolExecutor(processes)
    except (OSError, NotImplementedError):
        yield from map(job, items)
        return
    try:
        # Submit only a few items ahead, so that finished results do not pile up in memory.
        ahead: deque[Future[Result]] = deque()
        for item in items:
            ahead.append(pool.submit(job, item))
            if len(ahead) > 2 * processes:
                yield ahead.popleft().result()
        yield from (future.result() for future in ahead)
    except BrokenProcessPool as error:
        raise Error("A process that was building workbooks was stopped.") from error
    finally:
        pool.shutdown(cancel_futures=True)
