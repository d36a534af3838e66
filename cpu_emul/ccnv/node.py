"""The CCNV as a node: it relays whenever it is woken, and does its own work once a cycle."""

from collections.abc import Sequence
from typing import ClassVar, Final, Generic, TypeVar

from atp_runtime.data.vital_data import VitalData
from cpu_emul.ccnv import commands
from cpu_emul.ccnv.ato import Ato, Plan
from cpu_emul.ccnv.crossing import FROM_GROUND, Crossing
from cpu_emul.ccnv.election import Election, fitness_of, has_lost_route
from cpu_emul.ccnv.relay import Relay
from cpu_emul.ccnv.requests import Requests
from cpu_emul.ccnv.sample import CcnvSample
from cpu_emul.ccnv.viom_watch import ViomWatch
from cpu_emul.ccnv.wayside import OVERHEARD
from cpu_emul.fleet import Fleet
from cpu_emul.layout import World, has_call
from cpu_emul.node import Node, NodeContext, Outgoing, next_tick_ms
from net.addresses import Equipment, address
from net.fields import field_values
from net.frames import FrameError, Header, Receiver, Rejection, decode, encode, read_header
from net.loop_hours import is_more_recent
from net.messages.driving import CabReport, DriveOrder, Fitness, Fix, Forwarded, TwinReport
from net.messages.onboard import AtpStatus, BootReport
from net.records import Record
from net.topology import Role, prefixed
from net.vocabulary import CYCLE_MS

T = TypeVar("T")
_RELAYED_FROM: Final = (Equipment.ATP, Equipment.VIOM_UNIT)
_GROUND: Final = frozenset(role.value for role in (Role.ZC, Role.LC, Role.CBI))
_STATUS_SILENCE_MS: Final = 200
_PEER_SILENCE_MS: Final = 500
_CAB_LATE_MS: Final = 300
_CAB_SILENCE_MS: Final = 800
"""The reference speeds lapse, and the core brakes. A master has given way by then."""
_PLAN_HOLD_MS: Final = 1000
_MAX_TERM: Final = 1 << 32
_MAX_SPEED_M_S: Final = 200
_MAX_UNCERTAINTY_MM: Final = 10_000_000


class Latest(Generic[T]):
    """The last thing heard from a peer."""

    def __init__(self) -> None:
        self.value: T | None = None
        self._heard_ms = 0

    def set(self, now_ms: int, value: T) -> None:
        self.value, self._heard_ms = value, now_ms

    def within(self, now_ms: int, age_ms: int) -> T | None:
        return self.value if now_ms - self._heard_ms < age_ms else None


class CcnvNode(Node):
    COMMANDS: ClassVar[tuple[type[Record], ...]] = commands.COMMANDS

    def __init__(self, context: NodeContext, data: VitalData, world: World, fleet: Fleet) -> None:
        super().__init__(context)
        self._end = context.end
        self._address = address(Equipment.CCNV, self._end)
        self._calls = world.calls
        self._receiver = Receiver([self._address])
        self._relay = Relay(self._end)
        self._crossing = Crossing(self._end)
        train = context.spec.train
        self._train = address(Equipment.TRAIN, train)
        self._train_id = fleet.id_of(train)
        self._others_ids = {fleet.id_of(n + 1) for n in range(fleet.size)} - {self._train_id}
        self._twin_is_ours = prefixed(train, self._relay.twin) not in context.options.outside
        """A program that follows an earlier release would count each Forwarded as a bad frame."""
        self._election = Election(self._end)
        self._viom_watch = ViomWatch()
        self._requests = Requests(data.settings.odometry)
        self._ato = Ato(data, world)
        self._track_map = data.track_map
        self._cab: Latest[CabReport] = Latest()
        self._twin: Latest[TwinReport] = Latest()
        self._status: Latest[AtpStatus] = Latest()
        self._fix: Latest[Fix] = Latest()
        self._boot_report: BootReport | None = None

    def step(self, now_ms: int, frames: Sequence[bytes]) -> list[Outgoing]:
        outgoing: list[Outgoing] = []
        status = None
        for frame in frames:
            try:
                status = self._take(now_ms, frame, outgoing) or status
            except FrameError as error:
                self._receiver.reject(error.rejection)
        # Last, so that it is paired with the cab's report of the same cycle.
        if status is not None:
            cab = self._cab.value
            self._fix.set(now_ms, Fix(status, cab.travelled_m if cab else 0.0))
        if now_ms >= self.wake_ms:
            self.wake_ms = next_tick_ms(now_ms, CYCLE_MS)
            outgoing += self._cycle(now_ms)
        return outgoing

    def obey(self, now_ms: int, command: Record) -> None:
        self._requests.obey(command)

    def _take(self, now_ms: int, frame: bytes, outgoing: list[Outgoing]) -> AtpStatus | None:
        """Hands a status back. Raises FrameError."""
        header = read_header(frame)
        if header.kind.sender in _RELAYED_FROM:
            self._pass_on(now_ms, header, frame, outgoing)
        elif header.kind.sender in FROM_GROUND:
            if self._twin_is_ours and (shared := self._crossing.for_twin(frame, self._train_id)):
                outgoing.append(Outgoing(self._relay.twin, shared))
            if self._crossing.is_due_by_radio(now_ms, frame):
                self._pass_on(now_ms, header, frame, outgoing)
        elif envelope := self._receiver.open(frame):
            if not isinstance(envelope.message, Forwarded):
                return self._hear(now_ms, envelope.message)
            frame = envelope.message.frame
            header = read_header(frame)
            if header.kind.sender not in FROM_GROUND:
                raise FrameError(Rejection.CONTENT)
            if self._crossing.is_due_from_twin(now_ms, frame):
                self._pass_on(now_ms, header, frame, outgoing)
        return None

    def _pass_on(self, now_ms: int, header: Header, frame: bytes, outgoing: list[Outgoing]) -> None:
        """Relays a frame, then reads what the ATO and the driver need. Raises FrameError."""
        for receiver in self._relay.receivers(header, frame):
            if self._others_ids and receiver in _GROUND:
                self._check_sender(frame)
            outgoing.append(Outgoing(receiver, frame))
        if header.kind.message_type in OVERHEARD:
            self._ato.wayside.overhear(now_ms, decode(frame))
        elif header.kind.sender is Equipment.VIOM_UNIT:
            self._viom_watch.overhear(header.source, frame)

    def _check_sender(self, frame: bytes) -> None:
        """A core with another train's id would have the ground misplace that train."""
        try:
            train_id = getattr(decode(frame).message, "train_id", None)
        except FrameError:
            return  # Its receiver counts that.
        if train_id in self._others_ids:
            raise FrameError(Rejection.SOURCE)

    def _hear(self, now_ms: int, message: Record) -> AtpStatus | None:
        """Hands a status back. Raises FrameError."""
        match message:
            case AtpStatus():
                self._check_content(message)
                last = self._status.within(now_ms, _PEER_SILENCE_MS)
                if last is not None and is_more_recent(last.loop_hour, message.loop_hour):
                    raise FrameError(Rejection.SEQUENCE)
                self._status.set(now_ms, message)
                return message
            case CabReport():
                in_service = has_call(self._calls, message.progress.call)
                if not in_service or abs(message.velocity_m_s) > _MAX_SPEED_M_S:
                    raise FrameError(Rejection.CONTENT)
                _check_sequence(message, self._cab.within(now_ms, _PEER_SILENCE_MS))
                self._cab.set(now_ms, message)
            case TwinReport():
                self._check_content(message.fix.status if message.fix else None)
                if not 0 <= message.candidacy.term <= _MAX_TERM:
                    raise FrameError(Rejection.CONTENT)
                _check_sequence(message, self._twin.within(now_ms, _PEER_SILENCE_MS))
                self._twin.set(now_ms, message)
                self._election.hear(message.candidacy)
            case BootReport():
                if message != self._boot_report:
                    self._boot_report = message
                    self.log("boot_report", **field_values(message))
            case _:
                raise FrameError(Rejection.KIND)
        return None

    def _check_content(self, status: AtpStatus | None) -> None:
        """The ATO walks the track map from this place, and as far as this uncertainty."""
        if status is None or (place := status.front_min) is None:
            return
        block = self._track_map.blocks.get(place.block)
        on_map = block is not None and 0 <= place.abscissa_mm <= block.length_mm
        if not on_map or not 0 <= status.uncertainty_mm <= _MAX_UNCERTAINTY_MM:
            raise FrameError(Rejection.CONTENT)

    def _cycle(self, now_ms: int) -> list[Outgoing]:
        self._relay.age()
        fix = self._fix.within(now_ms, _STATUS_SILENCE_MS)
        master = self._elect(now_ms, fix)
        cab = self._cab.within(now_ms, _CAB_SILENCE_MS)
        plan = self._plan(now_ms, cab, master)

        request = self._requests.request(now_ms, master, cab, plan)
        frame = encode(self._address, self._relay.core, request)
        outgoing = [Outgoing(cpu, frame) for cpu in self._relay.cpus]
        report = TwinReport(now_ms, self._election.own, fix)
        twin_address = address(Equipment.CCNV, self._end.other)
        outgoing.append(Outgoing(self._relay.twin, encode(self._address, twin_address, report)))
        if cab is not None:
            order = self._order(cab, plan or Plan(cab.progress))
            outgoing.append(Outgoing(str(Role.TRAIN), encode(self._address, self._train, order)))
        self.samples.append(CcnvSample(now_ms, master, self._receiver.rejected_frames))
        return outgoing

    def _elect(self, now_ms: int, fix: Fix | None) -> bool:
        was_master = self._election.own.master
        fitness = fitness_of(fix.status if fix else None)
        if not self._viom_watch.step() or self._cab.within(now_ms, _CAB_LATE_MS) is None:
            fitness = min(fitness, Fitness.BRAKING)
        self._election.step(fitness)
        own = self._election.own
        if own.master != was_master:
            role = "master" if own.master else "standby"
            self.log(role, term=own.term, fitness=own.fitness.name.lower())
        return own.master

    def _plan(self, now_ms: int, cab: CabReport | None, master: bool) -> Plan | None:
        """A status that is late still serves: the train's own odometer carries it forward."""
        fix = self._fix.within(now_ms, _PLAN_HOLD_MS)
        if cab is None or fix is None:
            return None
        twin = self._twin.within(now_ms, _PEER_SILENCE_MS)
        return self._ato.plan(now_ms, cab, fix, twin.fix if twin else None, master)

    def _order(self, cab: CabReport, plan: Plan) -> DriveOrder:
        fix = self._fix.value
        return DriveOrder(
            echoed_time_ms=cab.time_ms,
            master=self._election.own.master,
            fitness=self._election.own.fitness,
            localized=fix is not None and fix.status.front_min is not None,
            authorized=fix is not None and fix.status.end_of_authority_valid,
            uncertainty_m=plan.uncertainty_m,
            held=plan.held,
            acceleration_m_s2=plan.acceleration_m_s2,
            within_limits=plan.within_limits,
            progress=plan.progress,
            route_lost=fix is not None and has_lost_route(fix.status),
        )


def _check_sequence(report: CabReport | TwinReport, last: CabReport | TwinReport | None) -> None:
    if last is not None and report.time_ms <= last.time_ms:
        raise FrameError(Rejection.SEQUENCE)
