"""The world as a node: the line, and the equipped trains as they enter, run and leave."""

from collections.abc import Sequence
from typing import ClassVar, Final

from cpu_emul.layout import Duty, World
from cpu_emul.node import DriverStyle, Node, NodeContext, Outgoing, next_tick_ms
from cpu_emul.train import commands
from cpu_emul.train.commands import OnTrain
from cpu_emul.train.train import Posting, Train
from cpu_emul.world import commands as line_commands
from cpu_emul.world.course import RouteBlocks
from cpu_emul.world.entry import Entry
from cpu_emul.world.line import Line
from cpu_emul.world.rails import Rails
from net.addresses import TRAIN_ADDRESS, Equipment, address, number_of
from net.frames import Envelope, Receiver, Rejection, encode
from net.messages.driving import DriveOrder
from net.messages.physical import Occupancy, OutputWires
from net.records import Record
from net.topology import Role, train_name
from net.vocabulary import CBI_CYCLE_MS, CYCLE_MS, INTERRUPT_MS, End

_END_OF_NUMBER: Final = {end.value: end for end in End}


class TrainNode(Node):
    COMMANDS: ClassVar[tuple[type[Record], ...]] = (
        *commands.COMMANDS,
        OnTrain,
        *line_commands.COMMANDS,
    )

    def __init__(self, context: NodeContext, world: World, routes: RouteBlocks) -> None:
        super().__init__(context)
        self._span_ms = context.options.burst_interrupts * INTERRUPT_MS
        self.wake_ms = self._burst_ms = next_tick_ms(context.boot_ms - 1, self._span_ms)
        self._context = context
        self._stock = world.stock
        self._receiver = Receiver([address(Equipment.TRAIN, n + 1) for n in range(world.trains)])
        self._has_outsider = not {Role.CBI, Role.TRAIN}.isdisjoint(context.options.outside)
        self._line = line = Line(context, world, routes)
        self._entry = Entry(world, line, routes)
        self._trains: dict[int, Train] = {}
        """Those on the line."""
        self._to_come = dict(enumerate(world.followers, start=2))
        self._awaiting: dict[int, list[Record]] = {number: [] for number in self._to_come}
        """The commands that each of those is given as it enters."""
        self._has_news = False
        first = Duty(world.calls, reckless=context.options.driver is DriverStyle.RECKLESS)
        self._enter(context.boot_ms, 1, first, self._entry.laid(world.calls[0].place))
        line.step(context.boot_ms, [self._trains[1].on_the_line])

    def step(self, now_ms: int, frames: Sequence[bytes]) -> list[Outgoing]:
        for envelope in self._receiver.open_all(frames):
            if rejection := self._hear(now_ms, envelope):
                self._receiver.reject(rejection)
        outgoing: list[Outgoing] = []
        while self._burst_ms <= now_ms:
            for train in self._trains.values():
                outgoing += train.burst(self._burst_ms)
            if self._burst_ms % CYCLE_MS == 0:
                outgoing += self._cycle(self._burst_ms)
                self._has_news = True
            self._burst_ms += self._span_ms
        self.wake_ms = self._burst_ms
        if self._has_news:
            outgoing += self._line.tell()
            self._has_news = False
        return outgoing

    def obey(self, now_ms: int, command: Record) -> None:
        if isinstance(command, line_commands.COMMANDS):
            self._line.obey(now_ms, command)
            self.wake_ms, self._has_news = min(self.wake_ms, now_ms), True
            return
        number = 1
        if isinstance(command, OnTrain):
            number, command = command.train, command.unpacked()
        if number in self._trains:
            self._trains[number].obey(command)
        elif number in self._awaiting:
            self._awaiting[number].append(command)

    def _hear(self, now_ms: int, envelope: Envelope) -> Rejection | None:
        message, end = envelope.message, _END_OF_NUMBER.get(number_of(envelope.source))
        if not isinstance(message, (OutputWires, DriveOrder)):
            return self._line.hear(now_ms, envelope)
        if end is None:
            return Rejection.SOURCE
        train = self._trains.get(number_of(envelope.destination))
        return None if train is None else train.hear(now_ms, end, message)

    def _cycle(self, time_ms: int) -> list[Outgoing]:
        outgoing: list[Outgoing] = []
        for train in self._trains.values():
            outgoing += train.cycle(time_ms)
        leaving = self._change_trains(time_ms) if self._to_come or len(self._trains) > 1 else []
        self._line.step(time_ms, [train.on_the_line for train in self._trains.values()])
        rejected_frames = self._receiver.rejected_frames
        for train in [*leaving, *self._trains.values()]:
            self.samples.append(train.sample(time_ms, rejected_frames, has_left=train in leaving))
        if time_ms % CBI_CYCLE_MS == 0 and self._cbi_plays_the_lineside():
            outgoing.append(self._occupancy(time_ms))
        return outgoing

    def _change_trains(self, time_ms: int) -> list[Train]:
        """Gives those that leave. The last to finish stays, so the line is never empty."""
        finished = [train for train in self._trains.values() if train.has_finished]
        for number, duty in list(self._to_come.items()):
            if duty.start_ms <= time_ms:
                running = [each for each in self._trains.values() if each not in finished]
                felt = [each.on_the_line for each in running]
                if rails := self._entry.free_place(duty.calls[0].place, felt):
                    self._enter(time_ms, number, self._to_come.pop(number), rails)
        if len(finished) == len(self._trains):
            return []
        for train in finished:
            del self._trains[train.number]
            self.log("train left", train=train_name(train.number))
        return finished

    def _enter(self, time_ms: int, number: int, duty: Duty, rails: Rails) -> None:
        style = DriverStyle.RECKLESS if duty.reckless else DriverStyle.CAREFUL
        posting = Posting(number, duty.calls, style, rails, time_ms)
        train = self._trains[number] = Train(self._context, self._stock, self._line, posting)
        for command in self._awaiting.pop(number, []):
            train.obey(command)

    def _cbi_plays_the_lineside(self) -> bool:
        """Where another program plays either node, it does so unless it reads back."""
        return self._has_outsider and self._line.links[Role.CBI].readback is None

    def _occupancy(self, time_ms: int) -> Outgoing:
        trains = [train.on_the_line for train in self._trains.values()]
        blocks = tuple([part.block for train in trains for part in train.occupied])
        psds = tuple([psd for train in trains for psd in train.closing_psds])
        frame = encode(TRAIN_ADDRESS, address(Equipment.CBI, 1), Occupancy(blocks, time_ms, psds))
        return Outgoing(Role.CBI.value, frame)
