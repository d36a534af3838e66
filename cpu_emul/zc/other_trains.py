"""What keeps a train from the others: their reports and authorities, and the axle counters."""

from collections import Counter
from collections.abc import Iterable, Iterator

from atp_runtime.data.track_map import Path, VariantLookup
from atp_runtime.data.vital_data import VitalData
from cpu_emul.layout import Fouling
from cpu_emul.world_view import WorldView
from cpu_emul.zc.area import CLEARANCE_MM, SPACING_MM, Reach
from cpu_emul.zc.grants import Grants
from cpu_emul.zc.hidden_trains import (
    Clearance,
    Obstruction,
    clearance_of,
    first_obstruction,
    short_of_the_unknown,
    suspect_spans,
    swept,
)
from cpu_emul.zc.sightings import Sighting, Sightings
from net.messages.field import FieldReport, Whereabouts
from net.messages.rbc import BlockPart
from net.vocabulary import Location


class OtherTrains:
    """A ZC that has just started remembers nothing, and is then only the more restrictive."""

    def __init__(
        self,
        boot_ms: int,
        data: VitalData,
        world: WorldView,
        is_permissive: VariantLookup,
        foulings: Iterable[Fouling],
    ) -> None:
        self._beside: dict[int, set[int]] = {}
        """For each block of a fouling zone, those of the other track."""
        for fouling in foulings:
            for side, other in (fouling.sides, fouling.sides[::-1]):
                for block in side:
                    self._beside.setdefault(block, set()).update(other)
        self.sightings = Sightings(data, is_permissive)
        self._track_map = data.track_map
        self._length_mm = data.settings.train.length_mm
        self._world = world
        self._is_permissive = is_permissive
        self._now_ms = 0
        self._seen: dict[int, list[Sighting]] = {}
        """Each equipped train that is on the line."""
        self._grants = Grants(boot_ms, self.sightings.validity_ms)
        self._clearances: dict[int, Clearance] = {}

    @property
    def unseen(self) -> list[int]:
        """The equipped trains that are on the line, and have not lately said where."""
        return [train for train, seen in self._seen.items() if not seen]

    def reporting(self) -> list[Whereabouts]:
        """The scripted trains that are on the line, and have lately said where."""
        field, places = self._world.field, self._world.places
        serials = places if field is None else field.readings.scripted_trains
        return [places[serial].train for serial in serials if serial in places]

    def take_stock(self, now_ms: int) -> None:
        """Once a tick, when all its reports have been heard."""
        field, self._now_ms = self._world.field, now_ms
        trains = () if field is None else field.readings.equipped_trains
        self._seen = {train: self.sightings.of(now_ms, train) for train in trains}

    def limits(self, train: int, head: Location, horizon_mm: int) -> list[Reach]:
        """For the equipped train that reports this head."""
        field = self._world.field
        if field is None:
            return [Reach(0, 0)]
        readings = field.readings
        others = {number: seen for number, seen in self._seen.items() if number != train}
        if not (others or readings.scripted_trains or readings.disturbed_blocks):
            return []
        path = self._whole_blocks(head, horizon_mm)
        found = [
            Obstruction(at_mm)
            for at_mm in [
                *self._reported(path),
                *self._disturbed(path, field),
                *self._fouled(path, field),
            ]
        ]
        bodies = list(self._bodies(path, others))
        found += [*bodies, *self._opposed(path, others)]
        if not all(others.values()) or len(readings.scripted_trains) > len(self.reporting()):
            found += [*self._unreported(train, head, path, field, bodies), *self._uncounted(field)]
        first = min(found, key=lambda each: (each.distance_mm, each.at_tail), default=None)
        self._clearances[train] = clearance_of(self._now_ms, path, first, tuple(self._seen))
        if first is None:
            return []
        nearest_mm = (
            first.distance_mm - (self.sightings.set_back_mm if others else 0) - CLEARANCE_MM
        )
        return [Reach(min(first.distance_mm - SPACING_MM, nearest_mm), nearest_mm)]

    def note_grant(self, train: int, head: Location, distance_mm: int) -> None:
        path = self._track_map.walk(head, max(distance_mm, 0), self._is_permissive)
        self._grants.note(self._now_ms, train, path)

    def may_be_opposed(self, train: int, head: Location, horizon_mm: int) -> bool:
        """Whether an authority from before a restart may still lead another train toward it.

        A hidden train may face either way, and does not say what track it needs to stop on.
        """
        field = self._world.field
        if field is None or not self._grants.forgotten_may_move(self._now_ms):
            return False
        path = self._whole_blocks(head, 2 * horizon_mm)
        others = [seen for number, seen in self._seen.items() if number != train]
        is_faced = any(seen and _is_against(path, seen[0].head) for seen in others)
        if is_faced and self._grants.forgotten_may_hold(self._now_ms):
            return True
        return not all(others) and bool(self._unreported(train, head, path, field, []))

    def _whole_blocks(self, head: Location, horizon_mm: int) -> Path:
        path = self._track_map.walk(head, horizon_mm, self._is_permissive)
        last = path.spans[-1]
        return self._track_map.walk(
            head, last.extent(0, last.block.length_mm)[1], self._is_permissive
        )

    def _reported(self, path: Path) -> list[int]:
        """Where the path meets a scripted train that reports."""
        return _met(path, [part for train in self.reporting() for part in train.parts])

    def _bodies(self, path: Path, others: dict[int, list[Sighting]]) -> Iterator[Obstruction]:
        """Where it meets an equipped one, by whichever core knows the better where that is."""
        for number, seen in others.items():
            if seen and _met(path, seen[0].body):
                at_mm = max([min(_met(path, each.body), default=0) for each in seen])
                faces_us = _is_against(path, seen[0].tail)
                yield Obstruction(at_mm, faces_us, number if faces_us else None)

    def _opposed(self, path: Path, others: dict[int, list[Sighting]]) -> Iterator[Obstruction]:
        """Where it meets track that another train holds, or needs to stop on, the other way."""
        headings = {span.block.id: span.direction for span in path.spans}
        for number, seen in others.items():
            spans = self._grants.held_by(self._now_ms, number)
            if seen:
                spans += seen[0].stopping
            against = [
                BlockPart(span.block.id, span.low_mm, span.high_mm)
                for span in spans
                if headings.get(span.block.id) is span.direction.opposite
            ]
            for at_mm in _met(path, against):
                yield Obstruction(at_mm)

    def _disturbed(self, path: Path, field: FieldReport) -> list[int]:
        """Where it enters a section that reads occupied, and cannot say by what."""
        blocks, disturbed = self._track_map.blocks, field.readings.disturbed_blocks
        return _met(path, [BlockPart(each, 0, blocks[each].length_mm) for each in disturbed])

    def _fouled(self, path: Path, field: FieldReport) -> list[int]:
        """Where it enters a fouling zone whose other track is not proven clear."""
        taken = {*dict(field.readings.axles), *field.readings.disturbed_blocks}
        return [
            span.extent(span.low_mm, span.high_mm)[0]
            for span in path.spans
            if not taken.isdisjoint(self._beside.get(span.block.id, ()))
        ]

    def _unreported(
        self, train: int, head: Location, path: Path, field: FieldReport, bodies: list[Obstruction]
    ) -> list[Obstruction]:
        axles = Counter(dict(field.readings.axles))
        for report in self._world.places.values():
            # Only a report of the same instant tells which of the counted axles are that train's.
            if (report.time_ms, report.sequence) == (field.time_ms, field.sequence):
                for block, count in report.train.axles:
                    axles[block] -= count
        blocks = {
            number: self.sightings.blocks_by_now(self._now_ms, seen[0])
            for number, seen in self._seen.items()
            if seen
        }
        behind = self.sightings.blocks_within(head.reversed(), self._length_mm)
        reporting = [each for number, each in blocks.items() if number != train]
        suspects = suspect_spans(path, axles, behind, reporting)
        shared = behind.union(*blocks.values())
        clearance = self._clearance(train, field)
        if clearance is not None:
            last = clearance.end.block
            beyond = self.sightings.blocks_within(clearance.end, 1).difference([last], *reporting)
            if last not in blocks.get(train, ()) or any(axles[block] > 0 for block in beyond):
                clearance = short_of_the_unknown(clearance)
            if clearance.ahead in blocks:
                clearance = swept(clearance, path, bodies)
        first = first_obstruction(suspects, path, clearance, shared)
        return [] if first is None else [first]

    def _uncounted(self, field: FieldReport) -> list[Obstruction]:
        """While axles are missing from the count, a silent train may be anywhere."""
        return [] if field.readings.adds_up else [Obstruction(0)]

    def _clearance(self, train: int, field: FieldReport) -> Clearance | None:
        """It tells nothing of a scripted train, which may be put down anywhere."""
        clearance = self._clearances.get(train)
        if clearance is None or len(field.readings.scripted_trains) > len(self.reporting()):
            return None
        is_fresh = self._now_ms - clearance.found_ms <= self.sightings.validity_ms
        return clearance if is_fresh and set(self.unseen).issubset(clearance.trains) else None


def _is_against(path: Path, end: Location) -> bool:
    span = path.span_in(end.block)
    return span is not None and span.direction is not end.orientation


def _met(path: Path, parts: Iterable[BlockPart]) -> list[int]:
    """How far along the path each of them begins, or 0 if the path starts within it."""
    return [
        max(span.extent(part.low_mm, part.high_mm)[0], 0)
        for part in parts
        for span in path.spans
        if part.block == span.block.id
        and part.low_mm <= span.high_mm
        and span.low_mm <= part.high_mm
    ]
