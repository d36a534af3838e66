"""What goes to the CBIs: requests for variants, orders to platform doors, overlap release."""

from dataclasses import dataclass
from typing import Final

from atp_runtime.authority.result import Authority
from atp_runtime.data.settings.outputs import OutputSettings
from atp_runtime.data.track_map import TrackMap
from atp_runtime.data.track_objects import ZoneKind
from atp_runtime.data.vital_data import VitalData
from atp_runtime.doors.result import Doors
from atp_runtime.inputs.result import Inputs
from atp_runtime.localization.result import Position
from atp_runtime.outputs.period import Period
from atp_runtime.outputs.result import Report
from net.addresses import Equipment, address
from net.loop_hours import INVALID_LOOP_HOUR
from net.messages.ground import CbiVariantRequest, CcVariantReport, CiSetting
from net.vocabulary import Location

_MAX_POLLED_CBIS: Final = 2


@dataclass(slots=True, init=False)
class CbiReporter:
    overlap_release: bool
    _map: TrackMap
    _settings: OutputSettings
    _train_id: int
    _cbis: frozenset[int]
    _request_period: Period
    _setting_period: Period
    _last_release: Report | None

    def __init__(self, data: VitalData, train_id: int) -> None:
        self.overlap_release = False
        self._map = data.track_map
        self._settings = data.settings.outputs
        self._train_id = train_id
        self._cbis = frozenset(block.cbi for block in data.track_map.blocks.values())
        self._request_period = Period()
        self._setting_period = Period()
        self._last_release = None

    def step(
        self, inputs: Inputs, position: Position, authority: Authority, doors: Doors
    ) -> list[Report]:
        return [
            *self._variant_requests(inputs),
            *self._door_orders(inputs, doors),
            *self._overlap_release(inputs, position, authority),
        ]

    def _variant_requests(self, inputs: Inputs) -> list[Report]:
        polled = inputs.request.polled_cbis[:_MAX_POLLED_CBIS]
        period_cycles = self._settings.cbi_variant_request_period_cycles
        if not self._request_period.step(period_cycles, wanted=bool(polled)):
            return []
        request = CbiVariantRequest(self._train_id, inputs.atp_time)
        known = sorted(self._cbis.intersection(polled))
        return [Report(address(Equipment.CBI, cbi), request) for cbi in known]

    def _door_orders(self, inputs: Inputs, doors: Doors) -> list[Report]:
        cbi = doors.psd_cbi
        due = self._setting_period.step(self._settings.ci_setting_period_cycles, cbi is not None)
        if cbi is None or not due:
            return []
        echo = inputs.cbi_loop_hours.get(cbi, INVALID_LOOP_HOUR)
        setting = CiSetting(self._train_id, inputs.atp_time, echo, doors.ci_settings)
        return [Report(address(Equipment.CBI, cbi), setting)]

    def _overlap_release(
        self, inputs: Inputs, position: Position, authority: Authority
    ) -> list[Report]:
        """Rule: OverlapRelease. From a release zone, the train tells a CBI that asks if it may.

        The distant ATP must have given up the overlap too. An answer is sent once.
        """
        self.overlap_release = False
        cbi = self._release_zone_cbi(position) if inputs.cbi_variant_requests else None
        distant_expired = inputs.other_atp is not None and inputs.other_atp.overlap_expired
        if cbi is None or cbi not in inputs.cbi_variant_requests or not distant_expired:
            return []
        self.overlap_release = authority.overlap_releasable
        echo = inputs.cbi_variant_requests[cbi]
        message = CcVariantReport(self._train_id, echo, self.overlap_release)
        report = Report(address(Equipment.CBI, cbi), message)
        if report == self._last_release:
            return []
        self._last_release = report
        return [report]

    def _release_zone_cbi(self, position: Position) -> int | None:
        """The CBI of the release zone that holds both bounds of the front, if one does."""
        envelope = position.envelope
        if envelope is None:
            return None
        if self._release_zones(envelope.front_min) & self._release_zones(envelope.front_max):
            return self._map.blocks[envelope.front_max.block].cbi
        return None

    def _release_zones(self, point: Location) -> set[int]:
        return {
            zone.id
            for zone in self._map.blocks[point.block].zones
            if zone.kind is ZoneKind.OVERLAP_RELEASE
            and zone.low_mm <= point.abscissa_mm <= zone.high_mm
        }
