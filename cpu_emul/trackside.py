"""What the ZC, the LC and the CBI share: a tick, and the train's radio."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from typing import Final

from cpu_emul.node import Node, NodeContext, Outgoing, next_tick_ms
from net import loop_hours
from net.addresses import Equipment, address, number_of
from net.frames import Envelope, Receiver, Rejection, encode
from net.records import Record
from net.topology import Role, node_name
from net.vocabulary import End

_CCNVS: Final = tuple(node_name(Role.CCNV, end) for end in End)


class TracksideNode(Node):
    """Works once a tick, on the frames that came since the last, however often it is stepped."""

    def __init__(self, context: NodeContext, addresses: Iterable[int], tick_ms: int) -> None:
        super().__init__(context)
        self.receiver = Receiver(set(addresses))
        self._tick_ms = tick_ms
        self._inbox: list[Envelope] = []
        self._last_hours: dict[tuple[int, int, type], int] = {}

    def step(self, now_ms: int, frames: Sequence[bytes]) -> list[Outgoing]:
        self._inbox += self.receiver.open_all(frames)
        if now_ms < self.wake_ms:
            return []
        self.wake_ms = next_tick_ms(now_ms, self._tick_ms)
        envelopes, self._inbox = self._inbox, []
        return self.tick(now_ms, envelopes)

    @abstractmethod
    def tick(self, now_ms: int, envelopes: Sequence[Envelope]) -> list[Outgoing]:
        """One cycle of the equipment."""

    def loop_hour(self, now_ms: int) -> int:
        """It follows from the time alone, so a restart does not set it back."""
        return now_ms // self._tick_ms % loop_hours.LOOP_HOURS

    def admit(self, envelope: Envelope, train_id: int, hour: int) -> bool:
        """Whether a core's report is new. If it is not, it is counted as rejected.

        A core's loop hour runs on through a reboot, so one that does not rise is an old frame.
        """
        core = loop_hours.owner(hour)
        if core is None or core != number_of(envelope.source) or number_of(train_id) != train_id:
            self.receiver.reject(Rejection.CONTENT)
            return False
        key = (envelope.source, envelope.destination, type(envelope.message))
        last_hour = self._last_hours.get(key)
        if last_hour is not None and not loop_hours.is_more_recent(hour, last_hour):
            self.receiver.reject(Rejection.SEQUENCE)
            return False
        self._last_hours[key] = hour
        return True


def to_train(source: int, train_id: int, message: Record) -> list[Outgoing]:
    """One frame through both CCNVs, so that the loss of either loses nothing."""
    frame = encode(source, address(Equipment.CC, train_id), message)
    return [Outgoing(ccnv, frame) for ccnv in _CCNVS]
