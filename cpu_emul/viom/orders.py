"""Checks one core's orders, votes between its CPUs, and chooses between the cores."""

from collections.abc import Mapping
from typing import Final

from net.frames import Envelope, FrameError, Rejection, decode_half
from net.freshness import Dialogue
from net.loop_hours import INVALID_LOOP_HOUR, LOOP_HOURS, age, is_more_recent, later, owner
from net.messages.onboard import ViomOrder, ViomOut
from net.ports import Out
from net.records import Record
from net.signatures import Predictor
from net.vocabulary import CYCLE_MS, Cpu, End

ORDER_LIFE_MS: Final = 300
"""From its arrival."""
ECHO_LIFE_CYCLES: Final = 5
"""However late an order arrives, it lapses this long after the loop hour that it echoes."""


def loop_hour(now_ms: int) -> int:
    """Read from the clock, so that no echo from before a pause or a restart looks fresh."""
    return now_ms // CYCLE_MS % LOOP_HOURS


class Grant(Record):
    """What both CPUs of a core agree on."""

    ports: int
    master: bool
    lapses_ms: int


class CoreChannel:
    def __init__(self, core: End) -> None:
        self._core = core
        self._link = Dialogue(ECHO_LIFE_CYCLES)
        self._predictors = {cpu: Predictor(cpu) for cpu in Cpu}
        self._last_hour = INVALID_LOOP_HOUR
        self._last_vital_time = 0
        self._grant: Grant | None = None

    @property
    def echo(self) -> int:
        return self._link.peer_hour

    def grant(self, now_ms: int) -> Grant | None:
        return self._grant if self._grant is not None and now_ms < self._grant.lapses_ms else None

    def receive(self, now_ms: int, envelope: Envelope, order: ViomOrder) -> None:
        """Raises FrameError, and then the last grant stands until it lapses."""
        first = self._half(Cpu.CPU_1, order.cpu_1, envelope)
        second = self._half(Cpu.CPU_2, order.cpu_2, envelope)
        if _date(first) != _date(second) or owner(first.loop_hour) is not self._core:
            raise FrameError(Rejection.CONTENT)
        if is_more_recent(first.loop_hour, self._last_hour) and not self._is_signed_anew(first):
            raise FrameError(Rejection.SIGNATURE)
        if self._link.hear(loop_hour(now_ms), first.loop_hour, first.echoed_loop_hour):
            self._last_hour, self._last_vital_time = first.loop_hour, first.vital_time
            self._grant = _vote(now_ms, first, second)

    def _is_signed_anew(self, out: ViomOut) -> bool:
        """A signature that stands still while the loop hour runs would match, and prove nothing.

        VitalTime may go back only if it counts from a boot that followed the last order.
        """
        if out.vital_time < self._last_vital_time:
            return is_more_recent(later(out.loop_hour, -out.vital_time), self._last_hour)
        return out.vital_time > self._last_vital_time

    def _half(self, cpu: Cpu, half: bytes, order: Envelope) -> ViomOut:
        envelope = decode_half(cpu, half)
        source, destination, out = envelope.source, envelope.destination, envelope.message
        if not isinstance(out, ViomOut):
            raise FrameError(Rejection.KIND)
        if source != order.source:
            raise FrameError(Rejection.SOURCE)
        if destination != order.destination:
            raise FrameError(Rejection.DESTINATION)
        if not self._predictors[cpu].matches(out.vital_time, out.trace, out.dt):
            raise FrameError(Rejection.SIGNATURE)
        return out


def _date(out: ViomOut) -> tuple[int, int, int]:
    return out.loop_hour, out.echoed_loop_hour, out.vital_time


def _vote(now_ms: int, first: ViomOut, second: ViomOut) -> Grant | None:
    """A core whose safe timer has failed grants nothing, from this moment."""
    if first.safe_timer_failed or second.safe_timer_failed:
        return None
    echo_age_cycles = age(loop_hour(now_ms), first.echoed_loop_hour)
    echo_lapses_ms = (now_ms // CYCLE_MS - echo_age_cycles + ECHO_LIFE_CYCLES) * CYCLE_MS
    return Grant(
        ports=first.ports & second.ports & Out.ALL,
        master=first.master and second.master,
        lapses_ms=min(now_ms + ORDER_LIFE_MS, echo_lapses_ms),
    )


def core_to_follow(grants: Mapping[End, Grant], followed: End | None) -> End | None:
    """The master; failing a single one, a core that is not braking; and in a tie, no change."""

    masters = [core for core, grant in grants.items() if grant.master]
    if len(masters) == 1:
        return masters[0]

    def rank(core: End) -> tuple[bool, bool, bool]:
        ports = grants[core].ports
        return ports & Out.EBRD == Out.EBRD, ports & Out.ZVRD == Out.ZVRD, core is followed

    return max(grants, key=rank, default=None)
