"""What the ZC, the LC and the CBI share: a tick, a store, the desk and the train's radio."""

from abc import abstractmethod
from collections.abc import Collection, Sequence
from typing import ClassVar, Final

from cpu_emul.fleet import Fleet
from cpu_emul.node import Node, NodeContext, Outgoing, next_tick_ms
from cpu_emul.storage import Memory
from cpu_emul.store import SpoilStore, Store
from cpu_emul.world_view import Book, Report, WorldView
from net import loop_hours
from net.addresses import TRAIN_ADDRESS, Equipment, address, number_of
from net.frames import Envelope, Receiver, Rejection, encode
from net.messages.desk import Readback
from net.records import Record
from net.topology import Role, node_name, prefixed
from net.vocabulary import End

_CCNVS: Final = tuple(node_name(Role.CCNV, end) for end in End)


class TracksideNode(Node):
    """Works once a tick, on the frames that came since the last, however often it is stepped."""

    COMMANDS: ClassVar[tuple[type[Record], ...]] = (SpoilStore,)

    def __init__(
        self,
        context: NodeContext,
        memory: Memory,
        fleet: Fleet,
        addresses: Collection[int],
        tick_ms: int,
    ) -> None:
        super().__init__(context)
        self.fleet = fleet
        self.receiver = Receiver(addresses)
        self.store = Store(memory, context)
        self.world = WorldView(tick_ms)
        self.boot_ms = context.boot_ms
        self._desk_address = min(addresses)
        self._tick_ms = tick_ms
        self._inbox: list[Envelope] = []
        self._last_hours: dict[tuple[int, int, int, type], int] = {}

    def step(self, now_ms: int, frames: Sequence[bytes]) -> list[Outgoing]:
        self._inbox += self.receiver.open_all(frames)
        if now_ms < self.wake_ms:
            return []
        self.wake_ms = next_tick_ms(now_ms, self._tick_ms)
        hour = self.loop_hour(now_ms)
        outgoing = self.tick(now_ms, self._hear_world(hour))
        # Before anything leaves: what the node has promised or read back, it has stored.
        self.store.write(self.remember())
        return [*outgoing, self.to_world(self.read_back(hour))]

    def obey(self, now_ms: int, command: Record) -> None:
        if isinstance(command, SpoilStore):
            self.store.spoil(command)
            self.recall()
        else:
            super().obey(now_ms, command)

    @abstractmethod
    def tick(self, now_ms: int, envelopes: Sequence[Envelope]) -> list[Outgoing]:
        """One cycle of the equipment."""

    @abstractmethod
    def read_back(self, hour: int) -> Readback: ...

    def remember(self) -> Record:
        """What the store must hold."""
        return self.world.book

    def recall(self) -> None:
        """Starts from what the store holds."""
        self.world.book = self.store.read(Book) or Book()

    def to_world(self, message: Record) -> Outgoing:
        return Outgoing(Role.TRAIN.value, encode(self._desk_address, TRAIN_ADDRESS, message))

    def to_train(self, source: int, train_id: int, message: Record) -> list[Outgoing]:
        """One frame through both CCNVs, so that the loss of either loses nothing."""
        frame = encode(source, address(Equipment.CC, train_id), message)
        train = self.fleet.train_of(train_id)
        return [Outgoing(prefixed(train, ccnv), frame) for ccnv in _CCNVS] if train else []

    def loop_hour(self, now_ms: int) -> int:
        """It follows from the time alone, so a restart does not set it back."""
        return now_ms // self._tick_ms % loop_hours.LOOP_HOURS

    def admit(self, envelope: Envelope, train_id: int, hour: int) -> bool:
        """Whether a core's report is new. If it is not, it is counted as rejected.

        A core's loop hour runs on through a reboot, so one that does not rise is an old frame.
        """
        train = self.fleet.train_of(train_id) if number_of(train_id) == train_id else None
        if train is None or loop_hours.owner(hour) != number_of(envelope.source):
            self.receiver.reject(Rejection.CONTENT)
            return False
        key = (train, envelope.source, envelope.destination, type(envelope.message))
        last_hour = self._last_hours.get(key)
        if last_hour is not None and not loop_hours.is_more_recent(hour, last_hour):
            self.receiver.reject(Rejection.SEQUENCE)
            return False
        self._last_hours[key] = hour
        return True

    def _hear_world(self, hour: int) -> list[Envelope]:
        """Empties the inbox, and gives what is not from the world."""
        envelopes, self._inbox = self._inbox, []
        others = []
        self.world.expire(hour)
        for envelope in envelopes:
            if not isinstance(envelope.message, Report):
                others.append(envelope)
            elif rejection := self.world.hear(hour, envelope.message):
                self.receiver.reject(rejection)
        return others
