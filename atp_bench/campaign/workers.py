"""Who plays the runs: this process, or a process for each core."""

import multiprocessing
import os
import signal
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import partial
from itertools import islice
from multiprocessing.connection import Connection
from typing import Final, Protocol, TypeVar

from atp_bench.errors import BenchError

Task = TypeVar("Task")
Answer = TypeVar("Answer")
MOST_IN_FLIGHT: Final = 1024


class Workers(Protocol):
    def __call__(
        self, work: Callable[[Task], Answer], tasks: Iterable[Task], /
    ) -> Iterator[Answer]:
        """The answers come in any order."""


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _spread(
    executor: Executor, work: Callable[[Task], Answer], tasks: Iterable[Task]
) -> Iterator[Answer]:
    waiting = iter(tasks)
    running: set[Future[Answer]] = set()
    while True:
        room = MOST_IN_FLIGHT - len(running)
        running.update(executor.submit(work, task) for task in islice(waiting, room))
        if not running:
            return
        done, running = wait(running, return_when=FIRST_COMPLETED)
        yield from (future.result() for future in done)


@contextmanager
def local_workers(jobs: int) -> Iterator[Workers]:
    if jobs == 1:
        yield lambda work, tasks: map(work, tasks)
        return
    context = multiprocessing.get_context("spawn")
    lifeline, held_end = context.Pipe(duplex=False)
    with (
        tempfile.TemporaryDirectory(prefix="atp-campaign-") as scratch,
        ProcessPoolExecutor(jobs, context, _start_worker, (lifeline, scratch)) as pool,
        lifeline,
        held_end,
    ):
        try:
            yield partial(_spread, pool)
        except BrokenProcessPool as error:
            raise BenchError("a worker was killed; give the same --out to resume") from error


def _start_worker(lifeline: Connection, scratch: str) -> None:
    """A worker ends, even in mid-run, when the campaign closes the lifeline or is killed."""

    def end_with_the_campaign() -> None:
        lifeline.poll(None)
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tempfile.tempdir = scratch
    threading.Thread(target=end_with_the_campaign, daemon=True).start()
