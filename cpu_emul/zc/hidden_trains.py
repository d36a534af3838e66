"""Where a train that does not report may be, by the axle counters."""

from collections import Counter
from collections.abc import Iterator, Sequence

from atp_runtime.data.track_map import Path, Span
from net.messages.field import AXLES
from net.records import Record
from net.vocabulary import Location


class Clearance(Record):
    """Track that was found free of trains, from a train's head on."""

    found_ms: int
    end: Location
    at_tail: bool
    """A train had reported that it reached back to there, and no further."""
    trains: tuple[int, ...]
    """The equipped ones that were on the line. One that has entered since may be anywhere."""


class Obstruction(Record):
    distance_mm: int
    at_tail: bool = False


def suspect_spans(
    path: Path, axles: Counter[int], behind: set[int], reporting: Sequence[set[int]]
) -> Iterator[Span]:
    """Those whose sections may hold a hidden train ahead of the one that the path starts from.

    Such a train lies beyond all of that one's axles. So, counting on from the blocks `behind` its
    head, it is in no section up to which the axles are only its own and those of the `reporting`
    trains, however old its report. Each of those is given by the blocks that it may be in.
    """
    counted, uncounted, expected = set(behind), list(reporting), AXLES
    for span in path.spans:
        counted.add(span.block.id)
        while joining := [blocks for blocks in uncounted if not counted.isdisjoint(blocks)]:
            for blocks in joining:
                uncounted.remove(blocks)
                counted |= blocks
                expected += AXLES
        is_occupied = axles[span.block.id] > 0 or span is path.spans[0]
        if is_occupied and sum([axles[block] for block in counted]) > expected:
            yield span


def first_obstruction(
    suspects: Iterator[Span], path: Path, clearance: Clearance | None, shared: set[int]
) -> Obstruction | None:
    """No train can pass another, so what was free stays free as far as the counters allow.

    That tells a silent train behind from one ahead, in the blocks `shared` with trains that report.
    It also lets a follower draw up to the last reported tail of a train that has fallen silent.
    """
    free_mm = 0 if clearance is None else _distance_mm(path, clearance.end)
    at_tail = clearance is not None and clearance.at_tail
    for span in suspects:
        entry_mm, exit_mm = span.extent(span.low_mm, span.high_mm)
        if at_tail and entry_mm <= free_mm <= exit_mm:
            return Obstruction(free_mm, at_tail=True)
        # What held the train at this section's exit may have come in by it.
        is_cleared = free_mm > exit_mm or free_mm == path.length_mm > 0
        if not (is_cleared and span.block.id in shared):
            return Obstruction(entry_mm)
    return None


def _distance_mm(path: Path, place: Location) -> int:
    for span in path.spans:
        is_same_way = span.block.id == place.block and span.direction is place.orientation
        if is_same_way and span.low_mm <= place.abscissa_mm <= span.high_mm:
            return span.distance_to(place.abscissa_mm)
    return 0
