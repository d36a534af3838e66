"""The exit statuses of `atp`."""

from enum import IntEnum
from typing import Final


class Status(IntEnum):
    PASSED = 0
    FAILED = 1
    BAD_INPUT = 2
    COULD_NOT_RUN = 3
    INTERRUPTED = 130


STATUS_OF_VERDICT: Final = {
    "pass": Status.PASSED,
    "fail": Status.FAILED,
    "inconclusive": Status.COULD_NOT_RUN,
    "interrupted": Status.INTERRUPTED,
}
