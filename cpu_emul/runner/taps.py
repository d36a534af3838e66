"""Taps on the links, by which the judge sees the frames as they were delivered."""

from typing import Final

from net.catalogue import KINDS
from net.messages import desk, field, ground
from net.messages.dpram import CycleOutputs
from net.messages.driving import DriveOrder
from net.messages.onboard import NonVitalRequest, ViomInputs
from net.messages.rbc import EtcsReport, RbcMessage
from net.messages.trackside import InterlockingStatus, Passages, ZoneStatus
from net.records import Record
from net.topology import ANY_NODE, Role

_QUESTIONS: Final = (
    ground.LocationReport,
    ground.VersionReport,
    ground.CbiVariantRequest,
    ground.CiSetting,
)
_ANSWERS: Final = (
    ground.ZcReport,
    ground.LcReport,
    ground.CbiVariantReport,
    ground.CiStatus,
    RbcMessage,
)
_FOR_GROUND: Final = (
    *_QUESTIONS,
    desk.DeskReport,
    field.FieldReport,
    InterlockingStatus,
    Passages,
    ZoneStatus,
)
_TAPPED: Final[dict[Role, tuple[type, ...]]] = {
    Role.CPU: (*_ANSWERS, ViomInputs, NonVitalRequest, CycleOutputs),
    Role.CCNV: (*_QUESTIONS, EtcsReport, ground.LcReport),
    Role.TRAIN: (DriveOrder,),
    **dict.fromkeys((Role.ZC, Role.LC, Role.CBI), _FOR_GROUND),
}
_CODES: Final = {
    name: {kind.code for kind in KINDS if kind.message_type in _TAPPED.get(node.role, ())}
    for name, node in ANY_NODE.items()
}


class Delivery(Record):
    time_ms: int
    receiver: str
    frames: tuple[bytes, ...]
    """Sound or not."""


def tap(time_ms: int, receiver: str, frames: list[bytes]) -> list[Delivery]:
    """A delivery of those frames that the judge reads, if there are any."""
    codes, tapped = _CODES[receiver], []
    for frame in frames:
        if len(frame) > 1 and frame[1] in codes:
            tapped.append(frame)
    return [Delivery(time_ms, receiver, tuple(tapped))] if tapped else []
