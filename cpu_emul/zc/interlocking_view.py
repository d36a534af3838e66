"""What the ZC knows of points, signals and zones: the CBI's latest word, while it is fresh."""

from collections.abc import Iterable
from typing import Final

from atp_runtime.data.track_objects import Variant
from net.frames import Rejection
from net.loop_hours import INVALID_LOOP_HOUR, age, is_more_recent
from net.messages.ground import SectionVariants
from net.messages.trackside import InterlockingMemory, InterlockingStatus, Passages
from net.variant_bits import pack_bits, unpack_bits
from net.vocabulary import GROUND_TICK_MS

VALIDITY_TICKS: Final = 4000 // GROUND_TICK_MS


class InterlockingView:
    def __init__(self, boot_hour: int, trains: int) -> None:
        self.memory: InterlockingMemory | None = None
        self.starting = True
        """Just powered up: the CBI has not spoken, but cannot be called silent yet."""
        self._sections: dict[int, int] = {}
        self._cbi_hour = INVALID_LOOP_HOUR
        self._made_at = boot_hour
        self._silent = False
        self._passed_signals: tuple[int, ...] = ()
        self._passages = None if trains == 1 else Passages(INVALID_LOOP_HOUR, boot_hour, ())

    def hear(self, hour: int, status: InterlockingStatus) -> Rejection | None:
        if age(hour, status.echoed_zc_loop_hour) > VALIDITY_TICKS:
            return Rejection.AGE
        first = self.starting or self._silent
        newer_echo = is_more_recent(status.echoed_zc_loop_hour, self._made_at)
        if not (first or newer_echo or is_more_recent(status.cbi_loop_hour, self._cbi_hour)):
            return Rejection.SEQUENCE
        self._sections = {section: unpack_bits(bits) for section, bits in status.sections}
        self._cbi_hour, self._made_at = status.cbi_loop_hour, status.echoed_zc_loop_hour
        self._passed_signals, self.memory = status.passed_signals, status.memory
        self.starting = self._silent = False
        return None

    def hear_passages(self, hour: int, passages: Passages) -> Rejection | None:
        if age(hour, passages.echoed_zc_loop_hour) > VALIDITY_TICKS:
            return Rejection.AGE
        if self._passages is None:
            return Rejection.KIND
        if is_more_recent(self._passages.echoed_zc_loop_hour, passages.echoed_zc_loop_hour):
            return Rejection.SEQUENCE
        self._passages = passages
        return None

    def passed_by(self, hour: int, train: int) -> tuple[int, ...]:
        """The signals that this train has passed. With several trains, the CBI must name it."""
        passages = self._passages
        if passages is None:
            return self._passed_signals
        if age(hour, passages.echoed_zc_loop_hour) > VALIDITY_TICKS:
            return ()
        return tuple([each for each in self._passed_signals if (each, train) in passages.passed])

    def expire(self, hour: int) -> bool:
        """Makes everything restrictive if the CBI is silent. True when it has just become so."""
        if self._silent or age(hour, self._made_at) <= VALIDITY_TICKS:
            return False
        self._sections, self._passed_signals = {}, ()
        self.starting, self._silent = False, True
        return True

    def is_permissive(self, variant: Variant) -> bool:
        return bool(self._sections.get(variant.section, 0) >> variant.section_index & 1)

    def variants(self, hour: int, sections: Iterable[int]) -> tuple[SectionVariants, ...]:
        made_at = hour if self._silent else self._made_at
        return tuple(
            SectionVariants(section, pack_bits(self._sections.get(section, 0)), made_at)
            for section in sections
        )
