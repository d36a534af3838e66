"""Where the front is: three odometer counters, tied to the track at each balise group."""

from dataclasses import dataclass, field
from typing import Final

from atp_runtime.data.settings.etcs import FaultReaction
from atp_runtime.etcs.track import Link
from net.records import Record

_REMEMBERED_BALISES: Final = 8
_TOLERANCE_MM: Final = 5_000
_TOLERANCE_PERCENT: Final = 5
_READING_MM: Final = 1_300
_READING_MS: Final = 300
"""A balise is reported once the antenna has left it, and its telegram has been handed on."""


class Window(Record):
    """A position or a distance, with its bounds."""

    min_mm: int = 0
    nominal_mm: int = 0
    max_mm: int = 0

    def plus(self, other: "Window") -> "Window":
        return Window(
            self.min_mm + other.min_mm,
            self.nominal_mm + other.nominal_mm,
            self.max_mm + other.max_mm,
        )


def between(low_mm: int, high_mm: int) -> Window:
    return Window(low_mm, (low_mm + high_mm) // 2, high_mm)


class Balise(Record):
    """A balise group that has just been read."""

    id: int
    since: Window = Window()
    """What the antenna has run since it was over it."""
    nominal_direction: bool = True
    major_version: int = 2
    trip_order: bool = False
    stop_in_staff_responsible: bool = False


@dataclass(slots=True)
class OdometerCounters:
    etcs_counter_min_mm: int = 0
    etcs_counter_nominal_mm: int = 0
    etcs_counter_max_mm: int = 0
    etcs_odometer_within_tolerance: bool = True
    """It is only shown: wider bounds are still true ones, and the curves allow for them."""
    _at_balise: Window = field(default_factory=Window)

    def step(self, motion: Window, at_balise: bool) -> None:
        """Rule: EtcsOdometerCounters. A minimum, a nominal and a maximum counter run from power-up,
        and should part by no more than 5 m and 5 % between two balise groups."""
        self.etcs_counter_min_mm += motion.min_mm
        self.etcs_counter_nominal_mm += motion.nominal_mm
        self.etcs_counter_max_mm += motion.max_mm
        now = Window(
            self.etcs_counter_min_mm, self.etcs_counter_nominal_mm, self.etcs_counter_max_mm
        )
        if at_balise:
            self._at_balise = now
        then = self._at_balise
        run_mm = now.nominal_mm - then.nominal_mm
        error_mm = max(run_mm - (now.min_mm - then.min_mm), now.max_mm - then.max_mm - run_mm)
        allowed_mm = _TOLERANCE_MM + abs(run_mm) * _TOLERANCE_PERCENT // 100
        self.etcs_odometer_within_tolerance = error_mm <= allowed_mm


class Passage(Record):
    """What linking makes of one cycle."""

    balise: Balise | None = None
    """One whose telegram counts."""
    reaction: FaultReaction = FaultReaction.NONE
    wrong_direction: bool = False


@dataclass(slots=True)
class Linking:
    _antenna_to_front_mm: int
    _default_accuracy_mm: int
    etcs_front_min_mm: int = 0
    etcs_front_estimated_mm: int = 0
    etcs_front_max_mm: int = 0
    etcs_last_balise: int | None = None
    etcs_linking_errors: int = 0
    _reference: Link | None = None
    """The last balise group, or the last fix."""
    _expected: list[Link] | None = None
    """None while no linking is in use."""
    _passed: dict[int, int] = field(default_factory=dict)

    @property
    def front(self) -> Window:
        return Window(self.etcs_front_min_mm, self.etcs_front_estimated_mm, self.etcs_front_max_mm)

    @property
    def reference(self) -> tuple[int, int]:
        """Where the position was last tied to the track, and how accurately: Q_LOCACC."""
        link = self._reference
        if link is None:
            return 0, self._default_accuracy_mm
        return link.position_mm, link.accuracy_mm

    def position_of(self, balise: int) -> int | None:
        return self._passed.get(balise)

    def locate(self, front: Window) -> None:
        """Takes a position that is known otherwise, and forgets all that hung on the old one."""
        self._move_to(front)
        self._expected, self.etcs_last_balise = None, None
        self._reference = Link(0, front.nominal_mm, self._default_accuracy_mm)
        self._passed.clear()

    def announce(self, links: tuple[Link, ...]) -> None:
        """A balise that the antenna may have passed is expected only if it already was."""
        antenna_mm = self.etcs_front_max_mm - self._antenna_to_front_mm
        known = self._expected or []
        self._expected = [
            link
            for link in links
            if link in known or link.position_mm - link.accuracy_mm > antenna_mm
        ]

    def step(self, motion: Window, speed_mm_s: int, balise: Balise | None, frozen: bool) -> Passage:
        """Rule: EtcsLinking. An announced balise group found in its window resets the position; one
        that is missed or misplaced is one linking error; any other is then ignored.

        `frozen` says that positions are stored, which an unannounced balise must not disturb.
        """
        self._move_to(self.front.plus(motion))
        expected = self._expected
        if expected is None:
            if balise is not None:
                self._take_unannounced(balise, frozen)
            return Passage(balise)
        for index, link in enumerate(expected):
            if balise is not None and link.balise == balise.id:
                self._expected = expected[index + 1 :]
                return self._meet(link, balise, skipped=expected[:index])
        reading_mm = _READING_MM + speed_mm_s * _READING_MS // 1000
        cleared_mm = self.etcs_front_min_mm - self._antenna_to_front_mm - reading_mm
        if expected and expected[0].position_mm + expected[0].accuracy_mm < cleared_mm:
            return Passage(reaction=self._count_errors([expected.pop(0)]))
        return Passage()

    def _meet(self, link: Link, balise: Balise, skipped: list[Link]) -> Passage:
        if balise.nominal_direction != link.nominal_direction:
            return Passage(reaction=self._count_errors(skipped), wrong_direction=True)
        found = self._front_from(link.position_mm, link.accuracy_mm, balise)
        if found.min_mm > self.etcs_front_max_mm or found.max_mm < self.etcs_front_min_mm:
            return Passage(reaction=self._count_errors([*skipped, link]))
        self._move_to(found)
        self._remember(link)
        return Passage(balise, self._count_errors(skipped))

    def _take_unannounced(self, balise: Balise, frozen: bool) -> None:
        antenna_mm = self.etcs_front_estimated_mm - self._antenna_to_front_mm
        position_mm = antenna_mm - balise.since.nominal_mm
        window = self._front_from(position_mm, self._default_accuracy_mm, balise)
        low_mm, nominal_mm, high_mm = window.min_mm, window.nominal_mm, window.max_mm
        if frozen:
            low_mm = min(low_mm, self.etcs_front_min_mm)
            high_mm = max(high_mm, self.etcs_front_max_mm)
        self._move_to(Window(low_mm, nominal_mm, high_mm))
        self._remember(Link(balise.id, position_mm, self._default_accuracy_mm))

    def _front_from(self, position_mm: int, accuracy_mm: int, balise: Balise) -> Window:
        front_mm = position_mm + self._antenna_to_front_mm
        return between(front_mm - accuracy_mm, front_mm + accuracy_mm).plus(balise.since)

    def _count_errors(self, links: list[Link]) -> FaultReaction:
        self.etcs_linking_errors += len(links)
        return max([link.reaction for link in links], default=FaultReaction.NONE)

    def _remember(self, link: Link) -> None:
        self.etcs_last_balise, self._reference = link.balise, link
        self._passed.pop(link.balise, None)
        self._passed[link.balise] = link.position_mm
        if len(self._passed) > _REMEMBERED_BALISES:
            del self._passed[next(iter(self._passed))]

    def _move_to(self, front: Window) -> None:
        self.etcs_front_min_mm = front.min_mm
        self.etcs_front_estimated_mm = front.nominal_mm
        self.etcs_front_max_mm = front.max_mm
