"""The wires between the train and the VIOM of one end. They are de-energize-to-trip."""

from collections.abc import Set
from typing import Final

from cpu_emul.train.commands import Defect, Mode
from net.frames import Rejection
from net.messages.physical import OutputWires
from net.ports import In
from net.records import Record
from net.vocabulary import CYCLE_MS, End

SILENCE_MS: Final = 300
_ECHO_AGE_MS: Final = SILENCE_MS + 2 * CYCLE_MS
"""An echo is up to two cycles old when the train first acts on it."""
_MODE_WIRES: Final = {Mode.RESTRICTED: In.RM_PB | In.RMF, Mode.REVERSE: In.RM_PB | In.REV}
_COUPLED: Final = {End.END_1: Defect.COUPLED_END_1, End.END_2: Defect.COUPLED_END_2}
_END_HANDLE: Final = {End.END_1: Defect.END_HANDLE_1, End.END_2: Defect.END_HANDLE_2}


class VitalOutputs:
    """What one VIOM drives."""

    def __init__(self) -> None:
        self._latest: OutputWires | None = None
        self._heard_ms = 0

    def hear(self, now_ms: int, message: OutputWires) -> Rejection | None:
        if message.echoed_time_ms > now_ms:
            return Rejection.AGE
        # The echo ranks first, since a restarted VIOM counts its sequence afresh.
        latest, rank = self._latest, (message.echoed_time_ms, message.sequence)
        if latest is not None and rank <= (latest.echoed_time_ms, latest.sequence):
            return Rejection.SEQUENCE
        self._latest, self._heard_ms = message, now_ms
        return None

    def wires(self, now_ms: int) -> int:
        latest = self._latest
        if latest is None or now_ms - self._heard_ms >= SILENCE_MS:
            return 0
        return latest.wires if now_ms - latest.echoed_time_ms < _ECHO_AGE_MS else 0


class Contacts(Record):
    """The switches and relays that feed the vital inputs."""

    key: End | None
    mode: Mode
    block_mode: bool
    parking_brake: bool
    emergency_brake: bool
    doors_locked: bool
    defects: Set[Defect]

    def wires(self, end: End) -> int:
        defects = self.defects
        return (
            (In.KSON | _MODE_WIRES.get(self.mode, 0) if self.key is end else 0)
            | (In.BM if self.block_mode else In.CBTC)
            | (In.ZVBA_A | In.ZVBA_B if self.parking_brake else 0)
            | (0 if self.emergency_brake else In.EBNA)
            | (In.TDCL if self.doors_locked else 0)
            | (0 if Defect.INTEGRITY_LOST in defects else In.TI)
            | (In.ACS if _COUPLED[end] in defects else In.ANCS)
            | (0 if _END_HANDLE[end] in defects else In.EDDNO)
            | (0 if Defect.SIDE_HANDLE in defects else In.SHNP)
        )
