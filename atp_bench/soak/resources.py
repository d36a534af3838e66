"""Each process's memory and open files over time, and whether either keeps growing."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from statistics import median_low
from typing import Final, NamedTuple

from atp_bench.run.usage import ProcessUsage
from atp_bench.soak.figures import Leak, Usage
from atp_bench.soak.series import Series

SHORTEST_JUDGED_S: Final = 240


class _Measure(NamedTuple):
    level: Callable[[Iterable[float]], float]
    """Of the readings in a quarter of a process's life."""
    tolerance: float
    """The rise from one quarter to the next that counts as growth."""


_MEASURES: Final = {"memory_mb": _Measure(min, 1.0), "open_files": _Measure(median_low, 1)}
"""Memory has peaks. Open files also have dips, while a peer is dead and its connections closed."""


def leaks_in(process: str, life: Sequence[Usage]) -> Iterator[Leak]:
    """A leak raises the level of each quarter over that of the one before.

    The first quarter is left to warm up. A single step raises only one level.
    """
    if len(life) < 4 or life[-1].time_s - life[0].time_s < SHORTEST_JUDGED_S:
        return
    quarters = [life[len(life) * index // 4 : len(life) * (index + 1) // 4] for index in (1, 2, 3)]
    for resource, (level, tolerance) in _MEASURES.items():
        second, third, last = (level(getattr(each, resource) for each in part) for part in quarters)
        if min(third - second, last - third) >= tolerance:
            from_s, to_s = quarters[0][0].time_s, quarters[2][0].time_s
            yield Leak(process, resource, from_s, to_s, round(last - second, 1))


class Resources:
    """A restart ends a process's life, and each life is judged by itself."""

    def __init__(self) -> None:
        self._history: dict[str, Series[Usage]] = defaultdict(lambda: Series(Usage.peak))
        self._lives: dict[tuple[str, int], Series[Usage]] = defaultdict(
            lambda: Series(lambda first, _: first)
        )
        self._first_leaks: dict[tuple[str, str], Leak] = {}

    def note(self, time_ms: int, processes: Mapping[str, ProcessUsage]) -> None:
        """Takes those that live."""
        for name, pid in self._lives.keys() - {
            (name, each.pid) for name, each in processes.items()
        }:
            self._judge(name, self._lives.pop((name, pid)))
        for name, (pid, memory_bytes, open_files) in processes.items():
            usage = Usage(time_ms / 1000, round(memory_bytes / 1e6, 1), open_files)
            self._history[name].add(usage)
            self._lives[name, pid].add(usage)

    def finish(self) -> tuple[dict[str, list[Usage]], list[Leak]]:
        for (name, _), life in self._lives.items():
            self._judge(name, life)
        history = {name: series.points for name, series in self._history.items()}
        return history, list(self._first_leaks.values())

    def _judge(self, name: str, life: Series[Usage]) -> None:
        for leak in leaks_in(name, life.points):
            self._first_leaks.setdefault((name, leak.resource), leak)
