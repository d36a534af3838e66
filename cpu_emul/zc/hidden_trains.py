"""Where a train that does not report may be, by the axle counters."""

from collections import Counter
from collections.abc import Iterator, Sequence

from atp_runtime.data.track_map import Path, Span
from net.messages.field import AXLES
from net.records import Record, replace
from net.vocabulary import Direction, Location


class Clearance(Record):
    """Track that was found free of trains, from a train's head on."""

    found_ms: int
    end: Location
    at_tail: bool
    """A train had reported that it reached back to there, and no further."""
    ahead: int | None
    """That train, if it still reported."""
    sections: tuple[tuple[int, Direction], ...]
    """Those that were free up to their exits, in order. They stay so when a point moves."""
    trains: tuple[int, ...]
    """The equipped ones that were on the line. One that has entered since may be anywhere."""


class Obstruction(Record):
    distance_mm: int
    at_tail: bool = False
    train: int | None = None
    """The one whose tail it is, if that train reports."""


def clearance_of(
    now_ms: int, path: Path, first: Obstruction | None, trains: tuple[int, ...]
) -> Clearance:
    """What holds a train at a section's exit may come in by it, so that section is not free."""
    sections = [
        (span.block.id, span.direction)
        for span in path.spans
        if first is None or span.extent(span.low_mm, span.high_mm)[1] < first.distance_mm
    ]
    if first is None:
        return Clearance(now_ms, path.end, False, None, tuple(sections), trains)
    end = path.location_at(first.distance_mm)
    return Clearance(now_ms, end, first.at_tail, first.train, tuple(sections), trains)


def short_of_the_unknown(clearance: Clearance) -> Clearance:
    """Without the last section in sight, by whose exit a hidden train may have come in."""
    end = clearance.end
    if clearance.sections[-1:] != ((end.block, end.orientation),):
        return clearance
    return replace(clearance, sections=clearance.sections[:-1])


def swept(clearance: Clearance, path: Path, bodies: Sequence[Obstruction]) -> Clearance:
    """The train ahead still reports, so no hidden one is on the track that it has since left."""
    for body in bodies:
        if body.train == clearance.ahead:
            return clearance_of(clearance.found_ms, path, body, clearance.trains)
    left = clearance.end.block, clearance.end.orientation
    return replace(clearance, at_tail=False, sections=(*clearance.sections, left))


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
    whole_mm = -1 if clearance is None else _whole_mm(path, clearance.sections)
    for span in suspects:
        entry_mm, exit_mm = span.extent(span.low_mm, span.high_mm)
        is_cleared = free_mm > exit_mm or whole_mm >= exit_mm
        if at_tail and not is_cleared and entry_mm <= free_mm:
            return Obstruction(free_mm, at_tail=True)
        if not (is_cleared and span.block.id in shared):
            return Obstruction(entry_mm)
    return None


def _whole_mm(path: Path, sections: tuple[tuple[int, Direction], ...]) -> int:
    """How far the path keeps to these, or -1 if it starts in none."""
    start, whole_mm = (path.spans[0].block.id, path.spans[0].direction), -1
    if start in sections:
        for span, section in zip(path.spans, sections[sections.index(start) :], strict=False):
            if (span.block.id, span.direction) != section:
                break
            whole_mm = span.extent(span.low_mm, span.high_mm)[1]
    return whole_mm


def _distance_mm(path: Path, place: Location) -> int:
    for span in path.spans:
        is_same_way = span.block.id == place.block and span.direction is place.orientation
        if is_same_way and span.low_mm <= place.abscissa_mm <= span.high_mm:
            return span.distance_to(place.abscissa_mm)
    return 0
