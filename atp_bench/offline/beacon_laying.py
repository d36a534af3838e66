"""Lays the beacons of each track that asks for it, around those that it lists.

While a train brakes, its envelope grows by 15 % of the distance from the last beacon. Each core
has its own antenna, so the beacons close up toward both antennas' resting places.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Final

from atp_bench.offline.network import Network, Position, ahead
from atp_bench.offline.services import Stop
from atp_bench.offline.track_source import BeaconSource, TrackSource
from atp_runtime.arithmetic import ceil_div
from atp_runtime.data.settings.atp_setting import AtpSetting
from net.vocabulary import Direction

MIN_SPACING_MM: Final = 6000
"""More than two cycles at top speed, for a core handles one beacon a cycle."""
MIN_VERIFICATION_MM: Final = 30_000
"""A core keeps its first calibration, and that is no finer than the run which verified it."""
_MAX_SPACING_MM: Final = 200_000
_FROM_TRACK_END_MM: Final = 10_000
_COUPLE_MM: Final = range(40_000, 100_001)
_AROUND_RESTING_ANTENNA_MM: Final = (
    (-3_500, MIN_SPACING_MM),  # the last before the stop
    (8_000, MIN_SPACING_MM),  # two on which a cold core localizes
    (16_000, MIN_SPACING_MM),
    (-15_000, MIN_SPACING_MM),  # the approach
    (-56_000, 20_000),
    (76_000, 30_000),  # closes a calibration couple
    (136_000, 30_000),  # verifies it
)
"""The most needed first: how far past the antenna, and how near another makes it needless."""


def lay_beacons(
    network: Network, stops: Iterable[Stop], settings: AtpSetting
) -> dict[str, list[BeaconSource]]:
    """All the beacons of each track, in the order of their positions."""
    laid = {
        track.name: sorted(beacon.at_mm for beacon in track.beacons)
        for track in network.tracks.values()
        if track.lay_beacons
    }
    for position, clearance_mm in _wanted_at_stops(list(stops), settings):
        track = position.block.track
        if track.name in laid:
            _lay(laid[track.name], track, position.at_mm, clearance_mm)
    limits = settings.localization
    # Short enough to miss one beacon and stay localized.
    reach_mm = min(limits.beacon_validity_distance_mm, limits.beacon_pair_max_distance_mm)
    spacing_mm = max(min(_MAX_SPACING_MM, reach_mm * 9 // 20), 2 * MIN_SPACING_MM)
    return {
        name: _completed(track, laid[name], spacing_mm)
        if track.lay_beacons
        else sorted(track.beacons, key=lambda beacon: beacon.at_mm)
        for name, track in network.tracks.items()
    }


def _wanted_at_stops(stops: list[Stop], settings: AtpSetting) -> Iterator[tuple[Position, int]]:
    train = settings.train
    from_end_2_mm = train.end_2_beacon_antenna_distance_mm
    # Either end may lead. With the usual symmetric antennas, both cases ask for the same beacons.
    setbacks_mm = sorted({*from_end_2_mm, *(train.length_mm - each for each in from_end_2_mm)})
    for offset_mm, clearance_mm in _AROUND_RESTING_ANTENNA_MM:
        for stop in stops:
            front = stop.front if offset_mm < 0 else stop.departure
            for setback_mm in setbacks_mm:
                for position in _at_distance(front, offset_mm - setback_mm):
                    yield position, clearance_mm


def _at_distance(start: Position, signed_mm: int) -> Iterator[Position]:
    """On every branch."""
    wanted_mm = abs(signed_mm)
    for distance_mm, position in ahead(start if signed_mm > 0 else start.reversed(), wanted_mm):
        if wanted_mm - distance_mm <= position.room_mm:
            yield position.advanced(wanted_mm - distance_mm)


def _lay(laid: list[int], track: TrackSource, at_mm: int, clearance_mm: int) -> None:
    """Half the spacing is kept from the track's ends, for the sake of the tracks that join it."""
    margin_mm = MIN_SPACING_MM // 2
    index = bisect_left(laid, at_mm)
    near = laid[max(index - 1, 0) : index + 1]
    is_clear = all(abs(other_mm - at_mm) >= clearance_mm for other_mm in near)
    if is_clear and track.low_mm + margin_mm <= at_mm <= track.high_mm - margin_mm:
        laid.insert(index, at_mm)


def _completed(track: TrackSource, laid: list[int], spacing_mm: int) -> list[BeaconSource]:
    """Adds a beacon near each end, so that every branch of a point has one, and fills the gaps."""
    inset_mm = min(_FROM_TRACK_END_MM, (track.high_mm - track.low_mm) // 2)
    for direction, end_mm in ((Direction.DOWN, track.low_mm), (Direction.UP, track.high_mm)):
        _lay(laid, track, end_mm - direction * inset_mm, 2 * _FROM_TRACK_END_MM)
    for low_mm, high_mm in list(pairwise(laid)):
        parts = ceil_div(high_mm - low_mm, spacing_mm)
        laid += [low_mm + (high_mm - low_mm) * part // parts for part in range(1, parts)]
    laid.sort()
    listed = {beacon.at_mm for beacon in track.beacons}
    couples = _couples(laid)
    added = [BeaconSource.model_construct(at_mm=at_mm) for at_mm in laid if at_mm not in listed]
    return [
        beacon.model_copy(update={"calibrates": True}) if beacon.at_mm in couples else beacon
        for beacon in sorted([*track.beacons, *added], key=lambda beacon: beacon.at_mm)
    ]


def _couples(laid: list[int]) -> set[int]:
    """The lower beacon of each pair that is fit to calibrate on, in one direction at least."""
    gaps_mm = [0, *(high_mm - low_mm for low_mm, high_mm in pairwise(laid)), 0]
    return {
        laid[index - 1]
        for index in range(1, len(laid))
        if gaps_mm[index] in _COUPLE_MM
        and max(gaps_mm[index - 1], gaps_mm[index + 1]) >= MIN_VERIFICATION_MM
    }
