"""A ground node whose `train` is another program, which sends Occupancy and reads TrackState.

Such a program plays no desk and no lineside, so the node is given a line of its own.
"""

from collections.abc import Callable, Sequence
from typing import Final

from cpu_emul.cbi.sample import CbiSample
from cpu_emul.layout import World
from cpu_emul.lc.node import LcNode
from cpu_emul.node import Node, NodeContext, Outgoing
from cpu_emul.sample import Sample
from cpu_emul.storage import Memory
from cpu_emul.store import Store
from cpu_emul.trackside import TracksideNode
from cpu_emul.world.commands import COMMANDS as WORLD_COMMANDS
from cpu_emul.world.commands import DESK_COMMANDS, Fail
from cpu_emul.world.describer import Equipped
from cpu_emul.world.line import Line
from cpu_emul.world.sample import Occupied
from cpu_emul.zc.sample import ZcSample
from net.addresses import TRAIN_ADDRESS, Equipment, address
from net.frames import Rejection, decode, encode
from net.messages.physical import Occupancy, TrackState
from net.messages.trackside import InterlockingStatus
from net.records import Record, replace
from net.topology import Role
from net.vocabulary import Direction

LINE_COMMANDS: Final = (*DESK_COMMANDS, Fail)
"""Those that the bench gives to each ground node, in place of the train. The ZC gets them all."""
_SILENCE_MS: Final = 2000


class _Kept(Record):
    """The node's own store, and beside it what a restart would not change on a real line."""

    image: bytes = b""
    reverse_points: tuple[int, ...] = ()
    open_psds: tuple[int, ...] = ()


class WithOwnLine(Node):
    COMMANDS = (*LcNode.COMMANDS, *WORLD_COMMANDS)
    """The LC takes every command that the other two do."""

    def __init__(
        self,
        context: NodeContext,
        memory: Memory,
        world: World,
        make: Callable[[Memory], TracksideNode],
    ) -> None:
        super().__init__(context)
        self._store = Store(memory, context)
        self._kept = self._store.read(_Kept) or _Kept(reverse_points=world.reverse_points)
        self._line = Line(context, replace(world, reverse_points=self._kept.reverse_points), {})
        self._line.field.doors.ordered_open.update(self._kept.open_psds)
        self._node = make(self)
        self._is_cbi = context.spec.role is Role.CBI
        self._occupancy = Occupancy((), -1)
        self._heard_ms = 0
        self._start = world.calls[0].place

    def read_memory(self) -> bytes:
        return self._kept.image

    def write_memory(self, content: bytes) -> None:
        self._keep(replace(self._kept, image=content))

    def obey(self, now_ms: int, command: Record) -> None:
        (self._line if isinstance(command, WORLD_COMMANDS) else self._node).obey(now_ms, command)

    def step(self, now_ms: int, frames: Sequence[bytes]) -> list[Outgoing]:
        frames = [frame for frame in frames if self._is_for_node(now_ms, frame)]
        if now_ms >= self.wake_ms:
            frames += self._reports(now_ms)
        outgoing = []
        for sent in self._node.step(now_ms, frames):
            if sent.receiver == Role.TRAIN:
                self._line.hear(now_ms, decode(sent.frame))
            else:
                outgoing.append(sent)
        self.wake_ms = self._node.wake_ms
        shown, self._node.samples = self._node.samples, []
        self.samples += [self._with_surroundings(each) for each in shown]
        return outgoing + [self._track_state(each) for each in shown if isinstance(each, CbiSample)]

    def _is_for_node(self, now_ms: int, frame: bytes) -> bool:
        envelope = self._node.receiver.open(frame)
        if envelope is not None and isinstance(envelope.message, InterlockingStatus):
            # The ZC's scripted trains run wherever the CBI has set the points.
            blades, reverse = self._line.field.blades, envelope.message.memory.reverse_points
            blades.lies = {point: point in reverse for point in blades.lies}
        if envelope is None or not (self._is_cbi and isinstance(envelope.message, Occupancy)):
            return envelope is not None
        occupancy = envelope.message
        if not occupancy.blocks or not self._line.tracks.keys() >= set(occupancy.blocks):
            self._node.receiver.reject(Rejection.CONTENT)
        elif occupancy.time_ms <= self._occupancy.time_ms:
            self._node.receiver.reject(Rejection.SEQUENCE)
        else:
            self._occupancy, self._heard_ms = occupancy, now_ms
        return False

    def _reports(self, now_ms: int) -> list[bytes]:
        blocks, closing_psds = self._occupancy.blocks, self._occupancy.psds_closed_by_hand
        occupied = tuple(Occupied(block, 0.0, 1.0, Direction.UP) for block in blocks)
        self._line.step(now_ms, [Equipped(occupied, 0, self._start, closing_psds)])
        if self._is_cbi and (not blocks or now_ms - self._heard_ms > _SILENCE_MS):
            return []
        return [outgoing.frame for outgoing in self._line.tell()]

    def _with_surroundings(self, sample: Sample) -> Sample:
        if isinstance(sample, ZcSample):
            return replace(sample, surroundings=self._line.surroundings)
        return sample

    def _track_state(self, sample: CbiSample) -> Outgoing:
        field, lineside = self._line.field, self._line.field.lineside
        open_psds = tuple(sorted(field.doors.ordered_open))
        self._keep(replace(self._kept, reverse_points=lineside.reverse_points, open_psds=open_psds))
        detected = field.blades.detected
        state = TrackState(
            normal_points=tuple(each for each in lineside.normal_points if each in detected),
            reverse_points=tuple(each for each in lineside.reverse_points if each in detected),
            clear_signals=sample.clear_signals,
            open_psds=lineside.open_psds,
            beacon_variants=field.drives.beacon_variants,
            time_ms=sample.time_ms,
            other_train_ends=field.drives.other_train_ends,
            undetected_points=tuple(sorted(field.blades.lies.items() - detected.items())),
        )
        return Outgoing(Role.TRAIN.value, encode(address(Equipment.CBI, 1), TRAIN_ADDRESS, state))

    def _keep(self, kept: _Kept) -> None:
        self._kept = kept
        self._store.write(kept)
