"""Passes frames on by their headers alone: the CCNV can neither check nor forge a vital frame."""

from typing import Final

from net.addresses import Equipment, address, equipment_of
from net.frames import FrameError, Header, Rejection
from net.messages.onboard import SyncReport, ViomOrder
from net.topology import Role, cpu_name, node_name
from net.vocabulary import Cpu, End

_GROUND: Final[dict[int, str]] = {
    Equipment.ZC: Role.ZC.value,
    Equipment.LC: Role.LC.value,
    Equipment.CBI: Role.CBI.value,
}
_VIOMS: Final = {address(Equipment.VIOM, end): node_name(Role.VIOM, end) for end in End}


class Relay:
    def __init__(self, end: End) -> None:
        self.cpus = tuple(cpu_name(end, cpu) for cpu in Cpu)
        self.twin = node_name(Role.CCNV, end.other)
        self.core = address(Equipment.ATP, end)
        self._unpaired: set[bytes] = set()
        self._unpaired_before: set[bytes] = set()

    def receivers(self, header: Header, frame: bytes) -> tuple[str, ...]:
        """Raises FrameError for a frame that has nowhere to go."""
        kind = header.kind
        from_twin = kind.message_type is SyncReport and header.source != self.core
        if from_twin or kind.sender is not Equipment.ATP:
            return self.cpus
        if self._is_second_copy(frame):
            return ()
        if kind.message_type is SyncReport:
            return (self.twin,)
        if kind.message_type is ViomOrder:
            receiver = _VIOMS.get(header.destination)
        else:
            receiver = _GROUND.get(equipment_of(header.destination))
        if receiver is None:
            raise FrameError(Rejection.DESTINATION)
        return (receiver,)

    def age(self) -> None:
        """Once a cycle: forgets the frames whose second copy never came."""
        self._unpaired_before, self._unpaired = self._unpaired, set()

    def _is_second_copy(self, frame: bytes) -> bool:
        for unpaired in (self._unpaired, self._unpaired_before):
            if frame in unpaired:
                unpaired.remove(frame)
                return True
        self._unpaired.add(frame)
        return False
