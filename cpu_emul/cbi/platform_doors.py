"""The platform screen doors."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Final

from atp_runtime.data.track_map import TrackMap
from atp_runtime.data.track_objects import ZoneKind
from net.messages.ground import PsdSetting

TRAVEL_MS: Final = 2500


@dataclass(slots=True)
class _Door:
    codes: tuple[int, int, int]
    """No action, open, close."""
    ordered_open: bool = False
    opening_ms: int = 0
    """How far it stands open, as the time that it needs to close."""


class PlatformDoors:
    def __init__(self, track_map: TrackMap) -> None:
        self._doors = {
            zone.id: _Door(zone.door_codes)
            for block in track_map.blocks.values()
            for zone in block.zones
            if zone.kind is ZoneKind.PSD
        }

    def understands(self, setting: PsdSetting) -> bool:
        return setting.psd_id in self._doors and setting.code in self._doors[setting.psd_id].codes

    def order(self, settings: Iterable[PsdSetting]) -> None:
        """Takes a cycle's orders from both cores.

        Opening wins over closing: only a core that has proven the train docked can order it.
        """
        orders: dict[int, bool] = {}
        for psd, code in settings:
            no_action, opening, _ = self._doors[psd].codes
            if code != no_action:
                orders[psd] = orders.get(psd, False) or code == opening
        for psd, ordered_open in orders.items():
            self._doors[psd].ordered_open = ordered_open

    def close_by_hand(self, psds: Iterable[int]) -> None:
        """From the panel on the platform. A core's next order overrides it."""
        for psd in self._doors.keys() & psds:
            self._doors[psd].ordered_open = False

    def move(self, elapsed_ms: int, forced_open: Collection[int], jammed: Collection[int]) -> None:
        for psd, door in self._doors.items():
            if psd in jammed:
                continue
            if door.ordered_open or psd in forced_open:
                door.opening_ms = min(door.opening_ms + elapsed_ms, TRAVEL_MS)
            else:
                door.opening_ms = max(door.opening_ms - elapsed_ms, 0)

    def open_ids(self) -> tuple[int, ...]:
        """Those that are not closed and locked."""
        return tuple(psd for psd, door in self._doors.items() if door.opening_ms)

    def remember(self) -> tuple[int, ...]:
        return tuple(psd for psd, door in self._doors.items() if door.ordered_open)

    def restore(self, open_ids: Collection[int]) -> None:
        for psd, door in self._doors.items():
            if psd in open_ids:
                door.ordered_open, door.opening_ms = True, TRAVEL_MS
