"""Runs kernels on threads, with results in a fixed order."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Generic, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


def ordered_map(work: Callable[[Item], Result], items: Iterable[Item], threads: int) -> Iterator[Result]:
    """Like `map`. The caller's thread draws the items, and at most two per thread are in hand at once."""
    if threads == 1:
        yield from map(work, items)
        return
    pool = ThreadPoolExecutor(threads)
    running: deque[Future[Result]] = deque()
    try:
        for item in items:
            running.append(pool.submit(work, item))
            if len(running) >= 2 * threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def for_each(work: Callable[[Item], None], items: Iterable[Item], threads: int) -> None:
    """For work that fills its own part of a shared array. Returns when all of it is done."""
    for _ in ordered_map(work, items, threads):
        pass


class PerThread(Generic[Item]):
    """Work space that each thread makes once. Fresh memory for each item would cost a page fault every 4 KB."""

    def __init__(self, make: Callable[[], Item]) -> None:
        self._make = make
        self.made: dict[int, Item] = {}

    def get(self) -> Item:
        if threading.get_ident() not in self.made:
            self.made[threading.get_ident()] = self._make()
        return self.made[threading.get_ident()]


def split_range(whole: range, size: int) -> list[range]:
    """Consecutive runs of at most `size`, as work items."""
    return [whole[start : start + size] for start in range(0, len(whole), size)]
