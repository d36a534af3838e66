"""The stages of a call: dock, open, dwell, close, and go on."""

from collections.abc import Sequence
from typing import Final

from cpu_emul.layout import Call, call_at, has_call
from net.messages.driving import Progress, Stage
from net.records import Record

DOCKING_M: Final = 1.5
"""A train that stands further short of its call draws up."""
_ENABLE_PATIENCE_MS: Final = 8000


class Situation(Record):
    """What the one who drives knows of the train."""

    now_ms: int
    standing: bool
    call_m: float | None
    doors_enabled: bool
    all_closed: bool
    """The train's doors and the platform's."""


def advance(progress: Progress, calls: Sequence[Call], situation: Situation) -> Progress:
    """The next stage, if it is due. Only the driver ends a change of cab."""
    now_ms, call = situation.now_ms, call_at(calls, progress.call)
    waited_ms = now_ms - progress.since_ms
    at_call = situation.call_m is not None and situation.call_m <= DOCKING_M
    match progress.stage:
        case Stage.RUNNING if situation.standing and at_call:
            return Progress(progress.call, Stage.DOCKED, now_ms)
        case Stage.DOCKED if situation.doors_enabled or call.platform is None:
            return Progress(progress.call, Stage.DWELLING, now_ms)
        case Stage.DOCKED if waited_ms >= _ENABLE_PATIENCE_MS:
            return Progress(progress.call, Stage.CLOSING, now_ms)
        case Stage.DWELLING if waited_ms >= call.dwell_s * 1000:
            return Progress(progress.call, Stage.CLOSING, now_ms)
        case Stage.CLOSING if situation.all_closed:
            return leave(progress.call, calls, now_ms)
    return progress


def leave(call: int, calls: Sequence[Call], now_ms: int) -> Progress:
    """What follows a call, whether it was served or missed."""
    if not has_call(calls, call + 1):
        return Progress(call, Stage.DONE, now_ms)
    if call_at(calls, call).change_cab:
        return Progress(call, Stage.CHANGING_CAB, now_ms)
    return Progress(call + 1, Stage.RUNNING, now_ms)
