"""Cuts a project's tracks into blocks and connects them, checking that everything has its place."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Final

from atp_bench.offline.foulings import FoulingZone
from atp_bench.offline.network import Exit, LineBlock, Network, Position
from atp_bench.offline.problems import Problems, ProjectError, metres, unknown
from atp_bench.offline.source import ProjectSource
from atp_bench.offline.track_source import Extent, Marker, Step, TrackSource
from net.vocabulary import HALF_METRE_MM, Direction

MAX_BLOCKS: Final = 3000
_MIN_BLOCK_MM: Final = 1000
_MAX_BLOCK_MM: Final = 0xFFFF * HALF_METRE_MM
"""An abscissa on the radio has 16 bits."""


def build_network(
    project: ProjectSource, foulings: Sequence[FoulingZone], problems: Problems
) -> Network:
    """It is fit for use only if no problem was added."""
    _check_names(project, problems)
    areas = {area.zc for area in project.areas}
    blocks: list[LineBlock] = []
    for track in project.tracks:
        _check_profiles(track, problems)
        _check_positions(track, problems)
        blocks += _cut(track, foulings, len(blocks) + 1, problems)
    for zc in sorted({block.zc for block in blocks} - areas):
        problems.add("areas", f"blocks belong to ZC {zc}, which is not listed")
    if len(blocks) > MAX_BLOCKS:
        problems.add("tracks", f"{len(blocks)} blocks, but the map holds {MAX_BLOCKS}")
    network = Network(blocks)
    _connect(project, network, problems)
    return network


def _check_names(project: ProjectSource, problems: Problems) -> None:
    problems.add_repeats("areas", (area.zc for area in project.areas))
    problems.add_repeats("tracks", (track.name for track in project.tracks))
    problems.add_repeats("services", (service.name for service in project.services))
    problems.add_repeats("crossings", (crossing.name for crossing in project.crossings))
    names = [point.name for point in project.points]
    for track in project.tracks:
        names += [platform.name for platform in track.platforms]
        names += [signal.name for signal in track.signals] + [zone.name for zone in track.zones]
    problems.add_repeats("names of points, platforms, signals and zones", names)


def _check_profiles(track: TrackSource, problems: Problems) -> None:
    profiles: dict[str, Sequence[Step]] = {
        "blocks": track.blocks,
        "gradients": track.gradients,
        "limits": track.limits,
    }
    for key, steps in profiles.items():
        if steps and steps[0].low_mm != track.low_mm:
            cause = f"must start where the track does, at {metres(track.low_mm)}"
            problems.add(f"{track.place}: {key}[1]", cause)
        for number, (before, step) in enumerate(pairwise(steps), start=2):
            place, start = f"{track.place}: {key}[{number}]", metres(step.low_mm)
            if step.low_mm <= before.low_mm:
                cause = f"starts at {start}, so it overlaps the one from {metres(before.low_mm)}"
                problems.add(place, cause)
            elif step.low_mm >= track.high_mm:
                problems.add(place, f"starts at {start}, where the track has ended")


def _check_positions(track: TrackSource, problems: Problems) -> None:
    objects: dict[str, Sequence[Extent | Marker]] = {
        "reduced_grip": track.reduced_grip,
        "platforms": track.platforms,
        "signals": track.signals,
        "control_points": track.control_points,
        "zones": track.zones,
        "beacons": track.beacons,
    }
    cause = f"lies off the track, which runs from {metres(track.low_mm)} to {metres(track.high_mm)}"
    for key, entries in objects.items():
        for number, entry in enumerate(entries, start=1):
            edges = (entry.at_mm,) if isinstance(entry, Marker) else (entry.low_mm, entry.high_mm)
            if min(edges) < track.low_mm or max(edges) > track.high_mm:
                problems.add(f"{track.place}: {key}[{number}]", cause)
    for first, second in pairwise(sorted(track.platforms, key=lambda each: each.low_mm)):
        if second.low_mm < first.high_mm:
            problems.add(track.place, f"platforms {first.name!r} and {second.name!r} overlap")


def _cut(
    track: TrackSource, foulings: Sequence[FoulingZone], first_id: int, problems: Problems
) -> list[LineBlock]:
    """Signals and fouling limits make joints too, so that routes and foulings are whole blocks."""
    starts = {start.low_mm: start for start in track.blocks}
    joints = {*starts, *(signal.at_mm for signal in track.signals)}
    for side in (side for zone in foulings for side in zone.sides if side.track is track):
        joints |= {side.low_mm, side.high_mm}
    inner = sorted(joint for joint in joints if track.low_mm < joint < track.high_mm)
    blocks: list[LineBlock] = []
    zc = cbi = 1
    for low_mm, high_mm in pairwise([track.low_mm, *inner, track.high_mm]):
        if start := starts.get(low_mm):
            zc, cbi = start.zc or zc, start.cbi or cbi
        if not _MIN_BLOCK_MM <= high_mm - low_mm <= _MAX_BLOCK_MM:
            problems.add(
                track.place,
                f"the block from {metres(low_mm)} to {metres(high_mm)} must be between "
                f"{metres(_MIN_BLOCK_MM)} and {metres(_MAX_BLOCK_MM)} long",
            )
        blocks.append(LineBlock(first_id + len(blocks), track, low_mm, high_mm, zc, cbi))
    for lower, upper in pairwise(blocks):
        _join(lower.exit(Direction.UP), upper.exit(Direction.DOWN))
    return blocks


def _join(one: Position, other: Position, point: int | None = None, reverse: bool = False) -> None:
    """Both face outward. Two UP ends, or two DOWN ends, make a pole."""
    for near, far in ((one, other), (other, one)):
        way = Exit(far.block, far.direction.opposite, point, reverse)
        near.block.exits[near.direction].append(way)


def _connect(project: ProjectSource, network: Network, problems: Problems) -> None:
    ends = {
        f"{track.name}.{direction.name.lower()}": network.position(track, at_mm, direction)
        for track in network.tracks.values()
        for direction, at_mm in ((Direction.DOWN, track.low_mm), (Direction.UP, track.high_mm))
    }

    def end(name: str) -> Position:
        if name not in ends:
            raise unknown("track end", name, ends)
        return ends[name]

    for number, joint in enumerate(project.joints, start=1):
        with problems.at(f"joints[{number}]"):
            _join(end(joint.ends[0]), end(joint.ends[1]))
    for number, point in enumerate(project.points, start=1):
        for branch, reverse in ((point.normal, False), (point.reverse, True)):
            with problems.at(f"point {point.name!r}"):
                _join(end(point.toe), end(branch), number, reverse)
    joined = [name for joint in project.joints for name in joint.ends]
    joined += [name for each in project.points for name in (each.toe, each.normal, each.reverse)]
    problems.add_repeats("track ends at joints and points", joined)
    joined_names = set(joined)
    for name, position in ends.items():
        with problems.at(position.block.track.place):
            _check_end(position, name in joined_names)


def _check_end(end: Position, is_joined: bool) -> None:
    key = f"{end.direction.name.lower()}_end"
    is_declared = end.block.track.end(end.direction) is not None
    if is_joined and is_declared:
        raise ProjectError(f"it has {key}, but a joint or a point continues it there")
    if not is_joined and not is_declared:
        raise ProjectError(
            f"it dangles at {metres(end.at_mm)}: join it to another track, "
            f'or give it {key} = "closed" or "open"'
        )
