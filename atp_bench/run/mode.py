"""The three ways to run the same nodes."""

from enum import StrEnum


class Mode(StrEnum):
    LOCKSTEP = "lockstep"
    REALTIME = "realtime"
    SIM = "sim"
