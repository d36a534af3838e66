"""The line as a whole: all that the equipped trains share, and what the ground is told of it."""

from collections.abc import Sequence
from typing import Final

from cpu_emul.layout import World
from cpu_emul.node import NodeContext, Outgoing
from cpu_emul.world import commands
from cpu_emul.world.blades import lying
from cpu_emul.world.course import RouteBlocks, blocks_to_come, course_from
from cpu_emul.world.describer import Equipped, describe
from cpu_emul.world.desk import Desk
from cpu_emul.world.field import Field
from cpu_emul.world.ground_link import GroundLink
from cpu_emul.world.sample import Surroundings
from cpu_emul.world.scripted_trains import Course, ScriptedTrains
from net.frames import Envelope, Rejection
from net.messages.desk import CbiReadback, LcReadback, ZcReadback
from net.messages.field import Drives, Readings
from net.messages.physical import TrackState
from net.records import Record
from net.topology import Role
from net.vocabulary import CBI_CYCLE_MS, GROUND_TICK_MS

_READER_OF: Final = {ZcReadback: Role.ZC, LcReadback: Role.LC, CbiReadback: Role.CBI}


class Line:
    def __init__(self, context: NodeContext, world: World, routes: RouteBlocks) -> None:
        self.tracks = {track.id: track for track in world.tracks}
        self.field = Field(world)
        self.scripted = ScriptedTrains(
            self.tracks, world.stock.length_m, self.field.blades, context.boot_ms, context.log
        )
        self.links = {
            Role.ZC: GroundLink(GROUND_TICK_MS),
            Role.LC: GroundLink(GROUND_TICK_MS),
            Role.CBI: GroundLink(CBI_CYCLE_MS),
        }
        self._desk = Desk(world.tracks, context.boot_ms)
        self._world = world
        self._routes = routes
        self._time_ms = context.boot_ms
        self._equipped: Sequence[Equipped] = ()
        self._surroundings = Surroundings(self.field.lineside, self._desk.orders, ())

    @property
    def surroundings(self) -> Surroundings:
        """The same object for as long as nothing changes."""
        now = Surroundings(self.field.lineside, self._desk.orders, self.scripted.bodies)
        if now != self._surroundings:
            self._surroundings = now
        return self._surroundings

    def edges_of_trains(self, but: int) -> list[tuple[int, float]]:
        """The blocks and abscissae at which a driver sees a train, apart from his own."""
        parts = [part for each in self._equipped if each.number != but for part in each.occupied]
        return [
            *[(part.block, at_m) for part in parts for at_m in (part.low_m, part.high_m)],
            *[(end.block, end.abscissa_m) for end in self.scripted.ends()],
            *[(block, at_mm / 1000) for block, at_mm in self.field.drives.other_train_ends],
        ]

    def obey(self, now_ms: int, command: Record) -> None:
        if isinstance(command, commands.TRAIN_COMMANDS):
            self.scripted.obey(command, self._course())
        elif isinstance(command, commands.Fail):
            self.field.fail(command)
        else:
            self._desk.obey(now_ms, command)

    def hear(self, now_ms: int, envelope: Envelope) -> Rejection | None:
        match message := envelope.message:
            case Drives():
                return self.field.drive(now_ms, message)
            case TrackState():
                return self.field.take_literally(message)
            case ZcReadback() | LcReadback() | CbiReadback():
                link = self.links[_READER_OF[type(message)]]
                rejection = link.hear(now_ms, envelope.source, message)
                if isinstance(message, CbiReadback) and not rejection:
                    self._desk.strike_out(now_ms, message.used_requests)
                return rejection
        return Rejection.KIND

    def step(self, time_ms: int, equipped: Sequence[Equipped]) -> None:
        elapsed_ms, self._time_ms, self._equipped = time_ms - self._time_ms, time_ms, equipped
        self.field.step(
            time_ms, elapsed_ms, [psd for each in equipped for psd in each.closing_psds]
        )
        self.scripted.run(elapsed_ms)

    def tell(self) -> list[Outgoing]:
        book = self._time_ms, self._desk.revision, self._desk.orders
        readings = self._readings()
        described = describe(self._equipped)
        told = {
            Role.ZC: self.links[Role.ZC].tell(*book, readings, trains=self.scripted.reports),
            Role.LC: self.links[Role.LC].tell(*book),
            Role.CBI: self.links[Role.CBI].tell(*book, readings, described),
        }
        return [Outgoing(role.value, frame) for role, frames in told.items() for frame in frames]

    def _readings(self) -> Readings:
        field, detected = self.field, self.field.blades.detected
        trains = [train.occupied for train in self._equipped]
        trains += (body.occupied for body in self.scripted.bodies)
        return Readings(
            normal_points=lying(detected, reverse=False),
            reverse_points=lying(detected, reverse=True),
            open_psds=field.lineside.open_psds,
            axles=field.counters.count(trains),
            disturbed_blocks=field.lineside.read_occupied,
            equipped_trains=tuple([train.number for train in self._equipped]),
            scripted_trains=self.scripted.serials,
        )

    def _course(self) -> Course:
        """Of each equipped train in turn."""
        for train in self._equipped:
            if train.front is not None:
                calls = self._world.of_train(train.number).calls
                to_come = blocks_to_come(calls, train.leg, self._routes, len(calls))
                yield from course_from(train.front, to_come, self.tracks, self.field.blades.lies)
