"""In real time, a stall of the host rightly halts a core or brakes the train."""

from contextlib import contextmanager

import pytest

from atp_bench.recording.mcap_file import Event, Recording
from tests.system.bench import signal_rows


def judge_unless_stalled(attempt, attempts=2):
    """`attempt(number)` makes a run, and gives its summary and the checks that a stall could fail.

    They are always made. Only their failure, in a run that records a stall, is tried again.
    """
    for number in range(attempts):
        summary, check = attempt(number)
        try:
            return check()
        except AssertionError as error:
            if not summary["host_stalls"]:
                raise
            failure = error
    longest_s = max(stall["length_s"] for stall in summary["host_stalls"])
    pytest.skip(f"the host stalled for up to {longest_s} s, which can explain this: {failure}")


@contextmanager
def waiting_on(cpu, folder):
    """What the block awaits never comes if a stall has halted that CPU."""
    try:
        yield
    except TimeoutError:
        entries = Recording(folder).entries()
        stalled = any(isinstance(entry, Event) and entry.kind == "stall" for entry in entries)
        led = signal_rows(folder, f"{cpu}.led")[-1][f"{cpu}.led"]
        if stalled and led in ("ERR_WATCHDOG", "ERR_SYNCH"):
            pytest.skip(f"the host stalled, and {cpu} shows {led}")
        raise
