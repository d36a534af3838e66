"""Passing the cores' orders on to the platform screen doors."""

from collections.abc import Iterable

from atp_runtime.data.track_map import TrackMap
from atp_runtime.data.track_objects import ZoneKind
from net.messages.ground import PsdSetting


class PlatformDoors:
    def __init__(self, track_map: TrackMap) -> None:
        self._codes = {
            zone.id: zone.door_codes
            for block in track_map.blocks.values()
            for zone in block.zones
            if zone.kind is ZoneKind.PSD
        }
        """No action, open, close."""
        self.orders: dict[int, bool] = {}
        """Each door that is driven in this cycle, and whether to open."""
        self.open_ids = tuple(self._codes)
        """Those that are not proven closed and locked."""

    def understands(self, setting: PsdSetting) -> bool:
        return setting.code in self._codes.get(setting.psd_id, ())

    def step(self, settings: Iterable[PsdSetting], shown_open: Iterable[int]) -> None:
        """Takes a cycle's orders from both cores.

        Opening wins over closing: only a core that has proven the train docked can order it.
        """
        self.orders = {}
        for setting in settings:
            psd, code = setting.psd_id, setting.code
            no_action, opening, _ = self._codes[psd]
            if code != no_action:
                self.orders[psd] = self.orders.get(psd, False) or code == opening
        opened = (psd for psd, to_open in self.orders.items() if to_open)
        self.open_ids = tuple(sorted({*shown_open, *opened}))

    def distrust(self) -> None:
        self.orders, self.open_ids = {}, tuple(self._codes)
