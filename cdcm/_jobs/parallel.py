"""Runs one job on many files, on as many processor cores as will pay for themselves."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from builder.errors import Error

Item = TypeVar("Item")
Result = TypeVar("Result")

# Another process pays for its start only once it has a few files to work on.
_ITEMS_PER_PROCESS, _MOST_PROCESSES = 2, 4


def in_parallel(job: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    """Works as `map` does. The job must be one that can be pickled."""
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
        # Only a few ahead, so that finished results do not pile up in memory.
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
