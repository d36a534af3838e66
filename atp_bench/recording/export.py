"""A recording's signals as CSV."""

import csv
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Final, TextIO

from atp_bench.errors import InputError
from atp_bench.recording.extent import Extent
from atp_bench.recording.mcap_file import GAP, Event, Recording
from atp_bench.recording.signals import Signals, Value
from net.vocabulary import CYCLE_MS

_FORMULA_STARTS: Final = ("=", "+", "-", "@", "\t", "\r")


def export_csv(folder: Path, patterns: Sequence[str], out: TextIO) -> Extent:
    """A row a cycle, with the latest value of each signal."""
    recording = Recording(folder)
    signals = Signals(recording.layouts)
    try:
        names = list(dict.fromkeys(name for each in patterns for name in signals.matching(each)))
    except ValueError as error:
        raise InputError(f"--signals: {error}") from error
    readers = [signals.reader(name) for name in names]
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(["time_s", *names])
    for time_ms in cycles(recording, signals):
        writer.writerow([time_ms / 1000, *(_cell(read()) for read in readers)])
    return recording.extent


def cycles(recording: Recording, signals: Signals) -> Iterator[int]:
    """Plays a recording into `signals`, and stops at the end of each cycle to give its time.

    The cycle in which it is cut short is left out, for some of its samples may be missing.
    """
    cycle_ms = 0
    for entry in recording.entries():
        if isinstance(entry, Event):
            if entry.kind == GAP:
                if cycle_ms:
                    yield cycle_ms
                cycle_ms = entry.time_ms - entry.time_ms % CYCLE_MS
            continue
        node, sample = entry
        # In real time a cycle's samples follow its start by some milliseconds.
        while sample[0] >= cycle_ms + CYCLE_MS:
            signals.forget_silent_nodes(cycle_ms)
            yield cycle_ms
            cycle_ms += CYCLE_MS
        signals.update(node, sample)
    if not recording.extent.cut:
        signals.forget_silent_nodes(cycle_ms)
        yield cycle_ms


def _cell(value: Value) -> Value:
    if isinstance(value, bool):
        return int(value)
    if isinstance(value, float):
        return round(value, 4)
    if isinstance(value, str) and value.startswith(_FORMULA_STARTS):
        return f"'{value}"  # So that a spreadsheet shows it, and does not run it.
    return value
