"""What the doors area hands to the outputs. Pairs are for sides A and B, or ends 1 and 2."""

from atp_runtime.brake_causes import EmergencyCause, ParkingCause
from net.messages.ground import PsdSetting
from net.messages.onboard import PsdView
from net.records import Record


class Doors(Record):
    emergency_causes: tuple[EmergencyCause, ...] = ()
    parking_causes: tuple[ParkingCause, ...] = ()
    train_safely_immobilized: bool = False
    enable_door_opening: tuple[bool, bool] = (False, False)
    hold_doors_closed: tuple[bool, bool] = (False, False)
    end_door_locked: tuple[bool, bool] = (False, False)
    psds: tuple[PsdView | None, PsdView | None] = (None, None)
    psd_opening_order: bool = False
    psd_cbi: int | None = None
    """The CBI to send `ci_settings` to, while CommunicatedWithPSD."""
    ci_settings: tuple[PsdSetting | None, PsdSetting | None] = (None, None)
