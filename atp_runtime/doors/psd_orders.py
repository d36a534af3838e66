"""The CCNV's requests to the platform doors, checked and coded for the interlocking."""

from dataclasses import dataclass

from atp_runtime.data.track_map import TrackMap
from atp_runtime.data.track_objects import ZoneKind
from atp_runtime.inputs.result import Inputs
from net.messages.ground import PsdSetting
from net.messages.onboard import PsdOperation, PsdOrder
from net.records import Record


class _MappedPsd(Record):
    cbi: int
    door_codes: tuple[int, int, int]


@dataclass(slots=True)
class SideOrder:
    psd_operation_id: int | None = None
    psd_operation: PsdOrder = PsdOrder.NO_ACTION
    psd_manager_order: PsdOrder = PsdOrder.NO_ACTION
    ci_setting: int | None = None
    """The code that is sent."""

    def take(self, operation: PsdOperation | None) -> None:
        """Rule: PSDoperation. For each side, the CCNV may name a platform door and ask to open
        it, to close it or only to hear its state."""
        self.psd_operation_id = None if operation is None else operation.psd_id
        self.psd_operation = PsdOrder.NO_ACTION if operation is None else operation.order

    def check(self, aligned_psd_id: int | None, doors_enabled: bool, master: bool) -> None:
        """Rule: PSDmanagerOrder. Only the master works a platform door, only the one beside the
        train, and it opens it only while the train's doors on that side are enabled."""
        allowed = (
            master
            and self.psd_operation_id == aligned_psd_id
            and (doors_enabled or self.psd_operation is not PsdOrder.OPEN)
        )
        self.psd_manager_order = self.psd_operation if allowed else PsdOrder.NO_ACTION


@dataclass(slots=True, init=False)
class PsdOrders:
    side_a: SideOrder
    side_b: SideOrder
    master_cc_core: bool
    communicated_with_psd: bool
    psd_cbi: int | None
    psd_platform_manager_opening_order: bool
    psd_opening_command: bool
    _psds: dict[int | None, _MappedPsd]

    def __init__(self, track_map: TrackMap) -> None:
        self._psds = {
            zone.id: _MappedPsd(block.cbi, zone.door_codes)
            for block in track_map.blocks.values()
            for zone in block.zones
            if zone.kind is ZoneKind.PSD
        }
        self.side_a = SideOrder()
        self.side_b = SideOrder()
        self.master_cc_core = self.communicated_with_psd = False
        self.psd_cbi = None
        self.psd_platform_manager_opening_order = self.psd_opening_command = False

    def step(
        self,
        inputs: Inputs,
        aligned_psd_ids: tuple[int | None, int | None],
        doors_enabled: tuple[bool, bool],
    ) -> tuple[PsdSetting | None, PsdSetting | None]:
        request = inputs.request
        self.master_cc_core = request.master_cc_core
        for index, side in enumerate((self.side_a, self.side_b)):
            side.take(request.psd_operations[index])
            side.check(aligned_psd_ids[index], doors_enabled[index], self.master_cc_core)
        self._choose_cbi()
        self._note_opening(inputs)
        return self._encode(self.side_a), self._encode(self.side_b)

    def _choose_cbi(self) -> None:
        """Rule: CommunicatedWithPSD. The core talks to a platform door's interlocking while the
        CCNV names a door on either side."""
        id_a, id_b = self.side_a.psd_operation_id, self.side_b.psd_operation_id
        self.communicated_with_psd = id_a is not None or id_b is not None
        psd = self._psds.get(id_a) or self._psds.get(id_b)
        self.psd_cbi = None if psd is None else psd.cbi

    def _note_opening(self, inputs: Inputs) -> None:
        """Rule: PSDopeningCommand. Platform doors are being opened while this core or the other
        orders it."""
        own = PsdOrder.OPEN in (self.side_a.psd_manager_order, self.side_b.psd_manager_order)
        other = inputs.other_atp
        self.psd_platform_manager_opening_order = own
        self.psd_opening_command = own or (other is not None and other.psd_opening_order)

    def _encode(self, side: SideOrder) -> PsdSetting | None:
        """Rule: CIsetting. Each side's order goes to the interlocking as the door's id, with the
        code that the map gives that door for it."""
        psd_id = side.psd_operation_id
        psd = self._psds.get(psd_id)
        if psd_id is None or psd is None or psd.cbi != self.psd_cbi:
            side.ci_setting = None
            return None
        side.ci_setting = psd.door_codes[side.psd_manager_order]
        return PsdSetting(psd_id, side.ci_setting)
