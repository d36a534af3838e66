"""What the ZC, the LC and the CBI share: a tick, the train's radio, and a look along the line."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Final

from atp_runtime.data.track_map import TrackMap
from atp_runtime.data.vital_data import VitalData
from cpu_emul.node import Node, NodeContext, Outgoing, next_tick_ms
from net import loop_hours
from net.addresses import Equipment, address, number_of
from net.frames import Envelope, Receiver, Rejection, encode
from net.records import Record
from net.topology import Role, node_name
from net.vocabulary import CYCLE_MS, Direction, End

_RESYNCHRONIZATION_MS: Final = 1000
_CCNVS: Final = tuple(node_name(Role.CCNV, end) for end in End)


@dataclass(slots=True)
class _Sequence:
    """The loop hours of one kind of report, from one core to one address."""

    hour: int
    heard_ms: int
    refused_hour: int = loop_hours.INVALID_LOOP_HOUR

    def admits(self, now_ms: int, hour: int, boot_hour: int) -> bool:
        """An hour that goes back is an old frame, unless the core has evidently started afresh."""
        silence_ms = now_ms - self.heard_ms
        booted_since = loop_hours.age(hour, boot_hour) * CYCLE_MS < silence_ms
        counts_on = loop_hours.is_more_recent(hour, self.refused_hour)
        long_silence = silence_ms >= _RESYNCHRONIZATION_MS
        if (
            loop_hours.is_more_recent(hour, self.hour)
            or (booted_since and (hour != self.hour or long_silence))
            or (counts_on and hour != self.hour and long_silence)
        ):
            self.hour, self.heard_ms = hour, now_ms
            self.refused_hour = loop_hours.INVALID_LOOP_HOUR
            return True
        self.refused_hour = hour
        return False


class TracksideNode(Node):
    """Works once a tick, on the frames that came since the last, however often it is stepped."""

    def __init__(
        self, context: NodeContext, data: VitalData, addresses: Iterable[int], tick_ms: int
    ) -> None:
        super().__init__(context)
        self.receiver = Receiver(set(addresses))
        self._tick_ms = tick_ms
        self._first_loop_hour = data.settings.inputs.first_loop_hour
        self._inbox: list[Envelope] = []
        self._sequences: dict[tuple[int, int, type], _Sequence] = {}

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

    def admit(self, now_ms: int, envelope: Envelope, train_id: int, hour: int) -> bool:
        """Whether a core's report is new. If it is not, it is counted as rejected."""
        core = loop_hours.owner(hour)
        if core is None or core != number_of(envelope.source) or number_of(train_id) != train_id:
            self.receiver.reject(Rejection.CONTENT)
            return False
        key = (envelope.source, envelope.destination, type(envelope.message))
        sequence = self._sequences.get(key)
        if sequence is None:
            self._sequences[key] = _Sequence(hour, now_ms)
            return True
        boot_hour = loop_hours.later(loop_hours.first_hour(core), self._first_loop_hour)
        admitted = sequence.admits(now_ms, hour, boot_hour)
        if not admitted:
            self.receiver.reject(Rejection.SEQUENCE)
        return admitted


def to_train(source: int, train_id: int, message: Record) -> list[Outgoing]:
    """One frame through both CCNVs, so that the loss of either loses nothing."""
    frame = encode(source, address(Equipment.CC, train_id), message)
    return [Outgoing(ccnv, frame) for ccnv in _CCNVS]


def pack_bits(bits: int) -> bytes:
    """Variants as they travel. Those past the last byte are restrictive."""
    return bits.to_bytes(bits.bit_length() // 8 + 1, "little")


def blocks_beyond(
    track_map: TrackMap, block: int, direction: Direction, distance_mm: int
) -> set[int]:
    """The blocks that begin within that distance of a block's exit, however the points lie."""
    reached: dict[tuple[int, Direction], int] = {}
    exits = [(block, direction, distance_mm)]
    while exits:
        block, direction, left_mm = exits.pop()
        for way in track_map.blocks[block].heading(direction).connections:
            entry = (way.block, direction.opposite if way.pole else direction)
            if left_mm > reached.get(entry, 0):
                reached[entry] = left_mm
                exits.append((*entry, left_mm - track_map.blocks[way.block].length_mm))
    return {block for block, _ in reached}
