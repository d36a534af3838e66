"""Compiles the beacons: their neighbours, calibration couples and block-mode telegrams."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Final, NamedTuple

from atp_bench.offline.beacon_laying import MIN_SPACING_MM, MIN_VERIFICATION_MM
from atp_bench.offline.block_mode import compile_block_mode
from atp_bench.offline.network import LineBlock, Network, Position
from atp_bench.offline.problems import Problems, ProjectError, metres
from atp_bench.offline.track_source import BeaconSource
from atp_bench.offline.trackside import Trackside
from atp_runtime.data.settings.atp_setting import AtpSetting
from atp_runtime.data.track_objects import Beacon, Calibration, Neighbour
from net.records import replace
from net.vocabulary import Direction

MAX_BEACONS: Final = 7000


class _Placed(NamedTuple):
    id: int
    position: Position
    source: BeaconSource

    @property
    def place(self) -> str:
        return f"{self.position.block.track.place}: beacon at {metres(self.position.at_mm)}"


def compile_beacons(
    sources: Mapping[str, Sequence[BeaconSource]],
    network: Network,
    trackside: Trackside,
    settings: AtpSetting,
    problems: Problems,
) -> list[Beacon]:
    """`sources` holds each track's beacons in order. Ids follow that order."""
    placed: list[_Placed] = []
    for name, track in network.tracks.items():
        for source in sources[name]:
            placed.append(_Placed(len(placed) + 1, network.position(track, source.at_mm), source))
    if not 2 <= len(placed) <= MAX_BEACONS:
        cause = f"{len(placed)} beacons, but a train needs 2 and the map holds {MAX_BEACONS}"
        problems.add("tracks", cause + ("; try lay_beacons = true" if len(placed) < 2 else ""))
        return []
    search = _NeighbourSearch(placed, settings.localization.beacon_validity_distance_mm)
    beacons = {each.id: _beacon(each, search, trackside, settings, problems) for each in placed}
    for each, following in zip(placed, [*placed[1:], None], strict=True):
        if each.source.calibrates:
            with problems.at(each.place):
                _couple(beacons, each, following)
    return list(beacons.values())


def _beacon(
    placed: _Placed,
    search: "_NeighbourSearch",
    trackside: Trackside,
    settings: AtpSetting,
    problems: Problems,
) -> Beacon:
    at, source = placed.position, placed.source
    beacon = Beacon(placed.id, at.block.id, at.abscissa_mm, source.tolerance_mm, ())
    with problems.at(placed.place):
        beacon = replace(beacon, neighbours=search.neighbours(placed))
    if source.block_mode:
        with problems.at(placed.place):
            telegram = compile_block_mode(source.block_mode, at, trackside, settings)
            beacon = replace(beacon, block_mode=telegram)
    return beacon


def _couple(beacons: dict[int, Beacon], lower: _Placed, upper: _Placed | None) -> None:
    """A couple serves in each direction in which a beacon follows to verify it."""
    if upper is None or upper.position.block.track is not lower.position.block.track:
        raise ProjectError("it calibrates, but is the last beacon of its track")
    serves = False
    for first, second, way in ((lower, upper, Direction.UP), (upper, lower, Direction.DOWN)):
        verifiers = tuple(
            each.beacon
            for each in beacons[second.id].neighbours
            if each.direction is way and each.distance_mm >= MIN_VERIFICATION_MM
        )
        if verifiers:
            calibrations = (*beacons[first.id].calibrations, Calibration(second.id, verifiers))
            beacons[first.id] = replace(beacons[first.id], calibrations=calibrations)
            serves = True
    if not serves:
        raise ProjectError(
            f"its couple has no neighbour {metres(MIN_VERIFICATION_MM)} or more away to verify it"
        )


class _NeighbourSearch:
    def __init__(self, placed: list[_Placed], validity_mm: int) -> None:
        self._placed = placed
        self._validity_mm = validity_mm
        self._in_block: dict[LineBlock, list[_Placed]] = defaultdict(list)
        for beacon in placed:
            self._in_block[beacon.position.block].append(beacon)

    def neighbours(self, beacon: _Placed) -> tuple[Neighbour, ...]:
        found = tuple(each for direction in Direction for each in self._toward(beacon, direction))
        counts = Counter([beacon.id, *(each.beacon for each in found)])
        if max(counts.values()) > 1:
            raise ProjectError("two ways lead from it to one beacon; put more beacons on them")
        for each in found:
            if each.distance_mm < MIN_SPACING_MM and each.beacon > beacon.id:
                raise ProjectError(
                    f"the next beacon is {metres(each.distance_mm)} away; "
                    f"keep them {metres(MIN_SPACING_MM)} apart, or a core may miss one"
                )
        return found

    def _toward(self, beacon: _Placed, direction: Direction) -> Iterator[Neighbour]:
        start = beacon.position._replace(direction=direction)
        index = beacon.id - 1 + direction
        adjacent = self._placed[index] if 0 <= index < len(self._placed) else None
        if adjacent and adjacent.position.block is not start.block:
            adjacent = None
        open_ways = [(0, start, False, adjacent)]
        entered: set[Position] = set()
        while open_ways:
            distance_mm, position, pole, met = open_ways.pop()
            distance_mm += position.distance_to(met.position.at_mm) if met else position.room_mm
            if distance_mm >= self._validity_mm:
                raise ProjectError(
                    f"no beacon follows it going {direction.name.lower()} within the "
                    f"beacon_validity_distance of {metres(self._validity_mm)}"
                )
            if met:
                yield Neighbour(met.id, direction, distance_mm, pole)
                continue
            for way in position.block.exits[position.direction]:
                entry = way.block.entry(way.direction)
                if entry in entered:
                    raise ProjectError("two ways from it meet again with no beacon on either")
                entered.add(entry)
                flips = way.direction is not position.direction
                open_ways.append((distance_mm, entry, pole or flips, self._first_from(entry)))

    def _first_from(self, entry: Position) -> _Placed | None:
        inside = self._in_block.get(entry.block)
        return inside[0 if entry.direction is Direction.UP else -1] if inside else None
