"""Every kind of message, by its code and by its type."""

from typing import Final

from net.messages import (
    board,
    desk,
    dpram,
    driving,
    field,
    ground,
    onboard,
    physical,
    rbc,
    trackside,
)

KINDS: Final = (
    *board.KINDS,
    *desk.KINDS,
    *dpram.KINDS,
    *driving.KINDS,
    *field.KINDS,
    *ground.KINDS,
    *onboard.KINDS,
    *physical.KINDS,
    *rbc.KINDS,
    *trackside.KINDS,
)
KIND_OF_CODE: Final = {kind.code: kind for kind in KINDS}
KIND_OF_TYPE: Final = {kind.message_type: kind for kind in KINDS}
