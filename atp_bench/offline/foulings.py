"""Fouling zones: behind a point or at a diamond crossing, two tracks have room for one train."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from atp_bench.offline.network import Network
from atp_bench.offline.problems import Problems, ProjectError, metres, unknown
from atp_bench.offline.source import CrossingSource, PointSource, ProjectSource
from atp_bench.offline.track_source import TrackSource
from cpu_emul.layout import Fouling
from cpu_emul.signalling import RoutePlan
from net.vocabulary import Direction


class Side(NamedTuple):
    track: TrackSource
    low_mm: int
    high_mm: int

    @property
    def place(self) -> str:
        return f"from {metres(self.low_mm)} to {metres(self.high_mm)} of {self.track.place}"

    def blocks(self, network: Network) -> tuple[int, ...]:
        pieces = network.pieces(self.track, self.low_mm, self.high_mm)
        return tuple(block.id for block, _, _ in pieces)


class FoulingZone(NamedTuple):
    kind: str
    name: str
    sides: tuple[Side, Side]

    def compiled(self, network: Network) -> Fouling:
        one, other = self.sides
        return Fouling(f"{self.kind} {self.name}", (one.blocks(network), other.blocks(network)))


def place_foulings(project: ProjectSource, problems: Problems) -> list[FoulingZone]:
    """Those that fit their tracks."""
    tracks = {track.name: track for track in project.tracks}
    zones = []
    for point in project.points:
        sides = list(_behind(point, tracks))
        # A branch that is no track's end is reported when the tracks are connected.
        if point.fouling_mm and len(sides) == 2:
            with problems.at(f"point {point.name!r}"):
                zones.append(_checked("point", point.name, sides))
    for crossing in project.crossings:
        with problems.at(f"crossing {crossing.name!r}"):
            zones.append(_checked("crossing", crossing.name, list(_around(crossing, tracks))))
    return zones


def _behind(point: PointSource, tracks: Mapping[str, TrackSource]) -> Iterator[Side]:
    for branch in (point.normal, point.reverse):
        name, _, end = branch.rpartition(".")
        if (track := tracks.get(name)) and end in ("down", "up"):
            low_mm = track.low_mm if end == "down" else track.high_mm - point.fouling_mm
            yield Side(track, low_mm, low_mm + point.fouling_mm)


def _around(crossing: CrossingSource, tracks: Mapping[str, TrackSource]) -> Iterator[Side]:
    for name, at_mm in zip(crossing.tracks, crossing.at_mm, strict=True):
        if name not in tracks:
            raise unknown("track", name, tracks)
        yield Side(tracks[name], at_mm - crossing.fouling_mm, at_mm + crossing.fouling_mm)


def _checked(kind: str, name: str, sides: Sequence[Side]) -> FoulingZone:
    for side in sides:
        track = side.track
        if side.low_mm < track.low_mm or side.high_mm > track.high_mm:
            raise ProjectError(
                f"its fouling zone {side.place} does not fit that track, "
                f"which runs from {metres(track.low_mm)} to {metres(track.high_mm)}"
            )
        for signal in track.signals:
            # At a limit, it is inside if a train that waits at it is.
            waiting_mm = signal.at_mm - (signal.direction is Direction.UP)
            if side.low_mm <= waiting_mm < side.high_mm:
                raise ProjectError(
                    f"signal {signal.name!r} stands in its fouling zone, {side.place}; "
                    "a train that waits there would block the other track"
                )
    one, other = sides
    if one.track is other.track and one.low_mm < other.high_mm and other.low_mm < one.high_mm:
        raise ProjectError(f"the two sides of its fouling zone overlap on {one.track.place}")
    return FoulingZone(kind, name, (one, other))


def check_routes_over(
    zones: Sequence[FoulingZone],
    network: Network,
    routes: Mapping[str, RoutePlan],
    problems: Problems,
) -> None:
    for zone in zones:
        automatic = []
        for side in zone.sides:
            blocks = set(side.blocks(network))
            over = [route for route in routes.values() if not blocks.isdisjoint(route.blocks)]
            automatic.append([route.name for route in over if route.automatic])
            if zone.kind == "crossing" and not over:
                cause = f"no route runs over it on {side.track.place}, so no signal protects it"
                problems.add(f"crossing {zone.name!r}", cause)
        for one, other in zip(*automatic, strict=False):
            if one != other:
                cause = f"it fouls {one!r} at {zone.kind} {zone.name!r}"
                problems.add(f"route {other!r}", f"{cause}, so they cannot both be automatic")
