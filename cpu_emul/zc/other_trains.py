"""What keeps a train from the others: their reports, and the axle counters for the rest."""

from collections import Counter
from collections.abc import Iterator

from atp_runtime.data.track_map import Path, Span, VariantLookup
from atp_runtime.data.vital_data import VitalData
from cpu_emul.reachability import blocks_beyond
from cpu_emul.world_view import WorldView
from cpu_emul.zc.area import CLEARANCE_MM, SPACING_MM, Reach
from net.messages.field import AXLES, FieldReport, Whereabouts
from net.vocabulary import Location


class OtherTrains:
    """It has no memory, so a ZC that has just started protects every train as well as any."""

    def __init__(self, data: VitalData, world: WorldView, is_permissive: VariantLookup) -> None:
        self._track_map = data.track_map
        self._length_mm = data.settings.train.length_mm
        self._world = world
        self._is_permissive = is_permissive

    def reporting(self) -> list[Whereabouts]:
        """The scripted trains that are on the line, and have lately said where."""
        field, places = self._world.field, self._world.places
        serials = places if field is None else field.readings.scripted_trains
        return [places[serial].train for serial in serials if serial in places]

    def limits(self, head: Location, horizon_mm: int) -> list[Reach]:
        """For the equipped train that reports this head."""
        field = self._world.field
        if field is None:
            return [Reach(0, 0)]
        readings = field.readings
        others = len(readings.equipped_trains) - 1 + len(readings.scripted_trains)
        if others <= 0 and not readings.disturbed_blocks:
            return []
        path = self._track_map.walk(head, horizon_mm, self._is_permissive)
        distances_mm = [*self._reported(path), *self._disturbed(path, field)]
        if others > len(self.reporting()):
            distances_mm += [*self._unreported(head, path, field), *self._uncounted(field)]
        return [Reach(at_mm - SPACING_MM, at_mm - CLEARANCE_MM) for at_mm in distances_mm]

    def _reported(self, path: Path) -> Iterator[int]:
        """Where the path meets a train that reports."""
        parts = [part for train in self.reporting() for part in train.parts]
        for span in path.spans:
            for each in parts:
                if (
                    each.block == span.block.id
                    and each.low_mm <= span.high_mm
                    and span.low_mm <= each.high_mm
                ):
                    yield span.extent(each.low_mm, each.high_mm)[0]

    def _disturbed(self, path: Path, field: FieldReport) -> Iterator[int]:
        """Where it enters a section that reads occupied, and cannot say by what."""
        disturbed = field.readings.disturbed_blocks
        return (_entry_mm(span) for span in path.spans if span.block.id in disturbed)

    def _unreported(self, head: Location, path: Path, field: FieldReport) -> Iterator[int]:
        """Where it enters the first section that may hold a silent train.

        Such a train lies beyond all of our own axles. So, counting on from our tail, it is in no
        section up to which there are no more axles than one train has, however old our report.
        """
        axles = Counter(dict(field.readings.axles))
        for report in self._world.places.values():
            # Only a report of the same instant tells which of the counted axles are that train's.
            if (report.time_ms, report.sequence) == (field.time_ms, field.sequence):
                for block, count in report.train.axles:
                    axles[block] -= count
        counted = sum(axles.pop(block, 0) for block in self._blocks_behind(head))
        for span in path.spans:
            counted += axles.pop(span.block.id, 0)
            if counted > AXLES:
                yield _entry_mm(span)
                return

    def _uncounted(self, field: FieldReport) -> list[int]:
        """While axles are missing from the count, a silent train may be anywhere."""
        return [] if field.readings.adds_up else [0]

    def _blocks_behind(self, head: Location) -> set[int]:
        """Those that the train may stand in: behind an unproven point, on either branch."""
        back = head.reversed()
        body = self._track_map.walk(back, self._length_mm, self._is_permissive)
        blocks = {span.block.id for span in body.spans}
        left_mm = self._length_mm - body.length_mm
        return blocks | blocks_beyond(
            self._track_map, body.end.block, body.end.orientation, left_mm
        )


def _entry_mm(span: Span) -> int:
    return span.extent(span.low_mm, span.high_mm)[0]
