"""The Python API: the names in `__all__` keep their meaning in every later release.

docs/api.md describes them. Every other module of the distribution is internal.
"""

import os
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from atp_bench.curves import BrakingCurves, braking_curves
from atp_bench.errors import BenchError, InputError
from atp_bench.recording.domains import NUMBER
from atp_bench.recording.export import cycles
from atp_bench.recording.mcap_file import Recording
from atp_bench.recording.playback import Playback
from atp_bench.recording.signals import Reader, Signal, Signals
from atp_bench.run.execute import execute
from atp_bench.run.mode import Mode
from atp_bench.run.stored_summary import is_unfinished, read_summary
from atp_bench.run.wording import failures, no_verdict
from atp_bench.scenario.conditions import Condition
from atp_bench.scenario.file import chosen_scenario, with_events, with_keys

__all__ = [
    "BenchError",
    "BrakingCurves",
    "InputError",
    "RecordingWarning",
    "Run",
    "braking_curves",
    "run_scenario",
]


class RecordingWarning(UserWarning):
    """An answer covers only a part of the run, because the recording does."""


def run_scenario(
    scenario: str | os.PathLike[str] | None = None,
    *,
    out: str | os.PathLike[str],
    project: str | os.PathLike[str] | None = None,
    line: str | os.PathLike[str] | None = None,
    events: Sequence[str] = (),
    duration: str | None = None,
    seed: int | None = None,
    mode: str | None = None,
    driver: str | None = None,
    supervision: str | None = None,
    trains: int | None = None,
    headway: str | None = None,
) -> "Run":
    """Runs a scenario as `atp run` does, into the new or empty folder `out`.

    The arguments are that command's options. The mode is `sim` unless they or the scenario name
    another. A run that fails is returned like one that passes. Raises InputError or BenchError.
    """
    if isinstance(events, str):
        raise InputError(f"run_scenario: events: expected a list of texts, like [{events!r}]")
    chosen = chosen_scenario(
        None if scenario is None else os.fspath(scenario),
        None if project is None else os.fspath(project),
        None if line is None else Path(line),
    )
    keys = {
        "duration": duration,
        "seed": seed,
        "mode": (chosen.mode or Mode.SIM) if mode is None else mode,
        "driver": driver,
        "supervision": supervision,
        "trains": trains,
        "headway": headway,
    }
    summary = execute(with_events(with_keys(chosen, keys, "run_scenario"), events), Path(out))
    if summary.verdict == "interrupted":
        raise KeyboardInterrupt  # Or Ctrl-C would end one test, and leave the suite running.
    return Run(out)


class Run:
    """A finished run, read from its folder. Each method raises InputError for bad input."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._folder = Path(folder).absolute()
        if is_unfinished(self._folder):
            raise InputError(f"{self._folder}: {no_verdict(Recording(self._folder).measure())}")
        self._summary = read_summary(self._folder)

    def __repr__(self) -> str:
        return f"<Run {self._summary.verdict} {str(self._folder)!r}>"

    @property
    def folder(self) -> Path:
        return self._folder

    @property
    def verdict(self) -> str:
        return self._summary.verdict

    @property
    def passed(self) -> bool:
        return self._summary.verdict == "pass"

    @property
    def failures(self) -> list[str]:
        """For people: each violation that was not expected, and each unmet expectation."""
        return failures(self._summary)

    @property
    def summary(self) -> dict[str, Any]:
        """The keys of summary.json that every run has."""
        return asdict(self._summary)

    @property
    def recording(self) -> dict[str, Any]:
        """How much of the run is recorded: `end_s`, `cut` and `gaps_s`."""
        return asdict(Recording(self._folder).measure())

    def signal(self, name: str) -> list[Any]:
        """Its value in each cycle, or None where it has none. `time_s` gives the cycles' times."""
        player = _Player(self._folder)
        try:
            read = player.reader(name)
        except ValueError as error:
            raise InputError(str(error)) from error
        return [read() for _ in player.times_s()]

    def times_when(self, condition: str) -> list[float]:
        """The time in seconds of each cycle in which a condition, as a scenario has it, holds."""
        player = _Player(self._folder)
        test = Condition(condition, "times_when", player.signal)
        return [time_s for time_s in player.times_s() if test.holds()]


class _Player:
    """One pass over a recording."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._recording = Recording(folder)
        self._signals = Signals(self._recording.layouts, lambda: Playback(folder).site.signalling)
        self._time_s = 0.0

    def reader(self, name: str) -> Reader:
        return (lambda: self._time_s) if name == "time_s" else self._signals.reader(name)

    def signal(self, name: str) -> Signal:
        return Signal(self.reader(name), NUMBER) if name == "time_s" else self._signals.signal(name)

    def times_s(self) -> Iterator[float]:
        for time_ms in cycles(self._recording, self._signals):
            self._time_s = time_ms / 1000
            yield self._time_s
        if notice := self._recording.extent.notice:
            warnings.warn(f"{self._folder}: {notice}", RecordingWarning, stacklevel=3)
