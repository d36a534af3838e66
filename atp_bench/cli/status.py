"""The exit statuses of `atp`."""

from enum import IntEnum


class Status(IntEnum):
    PASSED = 0
    FAILED = 1
    BAD_INPUT = 2
    COULD_NOT_RUN = 3
    INTERRUPTED = 130
