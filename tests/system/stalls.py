"""In real time, a stall of the host rightly halts a core or brakes the train.

A test may be tried again, and at last skipped, only for a failure that a stall can explain.
"""

from contextlib import contextmanager
from math import inf

import pytest

from atp_bench.run.spoiling import stall_that_explains
from atp_bench.run.summary import Stall


class SpoiltError(Exception):
    pass


def judge_unless_stalled(attempt, attempts=2):
    """`attempt(number)` makes a run and judges it. Only a SpoiltError has it tried again."""
    for number in range(attempts):
        try:
            return attempt(number)
        except SpoiltError as error:
            spoilt = error
    pytest.skip(str(spoilt))


@contextmanager
def unless_stalled(summary, failed_s=inf, timed_from_s=None):
    """Turns the block's failure into a SpoiltError if a stall can explain one at `failed_s`.

    Whatever the block finds, the run must have been safe, and must not have failed.
    """
    assert [each for each in summary["violations"] if each["invariant"] != "progress"] == []
    assert summary["verdict"] != "fail", (summary["violations"], summary["expectations"])
    if summary["verdict"] == "inconclusive":
        raise SpoiltError(
            f"the run was inconclusive, for the host stalled: {summary['host_stalls']}"
        )
    try:
        yield
    except AssertionError as error:
        stalls = [Stall(**each) for each in summary["host_stalls"]]
        if stall := stall_that_explains(stalls, failed_s, timed_from_s):
            raise SpoiltError(f"{stall} of the host can explain this: {error}") from error
        raise


def assert_no(summary, incidents, before_s=inf):
    """Such as `emergency_brakes`. A stall excuses them only if it came before the first."""
    found = [each for each in summary[incidents] if each["time_s"] < before_s]
    with unless_stalled(summary, found[0]["time_s"] if found else inf):
        assert found == []
