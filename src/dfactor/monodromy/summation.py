"""The choice of a summation algorithm."""

from __future__ import annotations

import os
from collections.abc import Sequence

from dfactor.kernel import series_kernel
from dfactor.monodromy import recurrence
from dfactor.monodromy.recurrence import Recurrence, Sums, Task


def all_threads() -> int:
    """The number of processors that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def growth(problem: Recurrence, times: int) -> list[int]:
    """See `recurrence.growth`."""
    kernel = series_kernel.KERNEL
    bits = kernel.growth(problem, times, None) if kernel else None
    return recurrence.growth(problem, times) if bits is None else bits


def sum_all(tasks: Sequence[Task], threads: int) -> list[Sums]:
    """The sums of independent series. What the kernel declines is done on python-flint."""
    kernel = series_kernel.KERNEL
    results = kernel.sum_series(list(tasks), threads, None) if kernel else [None] * len(tasks)
    return [
        recurrence.sum_series(task) if result is None else Sums(*result)
        for task, result in zip(tasks, results)
    ]
