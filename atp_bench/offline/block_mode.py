"""What each bit of a block-mode beacon's telegram means."""

from collections.abc import Iterator
from typing import Final

from atp_bench.offline.network import Position, ahead
from atp_bench.offline.problems import ProjectError, unknown
from atp_bench.offline.track_source import BlockModeSource
from atp_bench.offline.trackside import Trackside
from atp_runtime.data.settings.atp_setting import AtpSetting
from atp_runtime.data.track_objects import BeaconVariant, BlockModeData, Variant
from net.vocabulary import CYCLE_MS

_TELEGRAM_BITS: Final = 16


def compile_block_mode(
    source: BlockModeSource, beacon: Position, trackside: Trackside, settings: AtpSetting
) -> BlockModeData:
    full_cycles = settings.authority.variants_bm_full_validity_cycles
    cycles = full_cycles if source.validity_ms is None else source.validity_ms // CYCLE_MS
    if cycles > full_cycles:
        raise ProjectError("its validity is longer than the setting variants_bm_full_validity")
    if source.tells is None:
        variants = _around(beacon._replace(direction=source.direction), trackside, settings)
    else:
        variants = _named(source.tells, trackside)
    return BlockModeData(source.direction, tuple(BeaconVariant(each, cycles) for each in variants))


def _named(names: tuple[str, ...], trackside: Trackside) -> list[Variant]:
    variants: list[Variant] = []
    for name in dict.fromkeys(names):
        if name not in trackside.variants_of:
            raise unknown("signal, point, PSD, protection zone or BSR", name, trackside.variants_of)
        variants += trackside.variants_of[name]
    if len(variants) > _TELEGRAM_BITS:
        raise ProjectError(f"it tells {len(variants)} variants; a telegram holds {_TELEGRAM_BITS}")
    return variants


def _around(beacon: Position, trackside: Trackside, settings: AtpSetting) -> list[Variant]:
    """What may be under the train, then what is ahead, for as long as the telegram has room.

    A core keeps the latest telegram only, and takes whatever that leaves out as restrictive.
    """
    under_mm = (
        settings.train.length_mm + settings.localization.location_max_uncertainty_confirmed_mm
    )
    behind = _met(beacon.reversed(), under_mm, trackside, with_signals=False)
    onward = _met(beacon, settings.authority.eoa_max_distance_mm, trackside, with_signals=True)
    return list(dict.fromkeys([*behind, *onward]))[:_TELEGRAM_BITS]


def _met(
    start: Position, limit_mm: int, trackside: Trackside, *, with_signals: bool
) -> Iterator[Variant]:
    for distance_mm, position in ahead(start, limit_mm):
        block, direction = position.block, position.direction
        for zone in trackside.zones.get(block, ()):
            edges_mm = [
                position.distance_to(block.low_mm + at) for at in (zone.low_mm, zone.high_mm)
            ]
            if zone.variant and max(edges_mm) >= 0 and distance_mm + min(edges_mm) <= limit_mm:
                yield zone.variant
        if distance_mm + position.room_mm > limit_mm:
            continue
        if with_signals and (signal := trackside.signal_plans.get(block.exit(direction))):
            yield from trackside.variants_of[signal.name]
        for way in block.exits[direction]:
            if way.point is not None:
                yield from trackside.variants_of[trackside.points[way.point].name]
