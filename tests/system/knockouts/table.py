"""The knock-out table, and the causes of a brake that have no row in it."""

from atp_runtime.brake_causes import EmergencyCause, ParkingCause
from tests.system.knockouts.etcs import ETCS
from tests.system.knockouts.ground import CBI, LC, ZC
from tests.system.knockouts.junctions import JUNCTIONS
from tests.system.knockouts.onboard import ONBOARD

KNOCKOUTS = {row.name: row for row in (*ONBOARD, *ETCS, *ZC, *LC, *CBI, *JUNCTIONS)}

UNSEEN = (
    EmergencyCause.OPERATIONAL_REQUEST,
    ParkingCause.OPERATIONAL_REQUEST,
    ParkingCause.EMERGENCY_BRAKE,
    EmergencyCause.NON_EXCLUSIVE_ROUTE,
    ParkingCause.NON_EXCLUSIVE_ROUTE,
    ParkingCause.UNDETECTABLE_DANGER,
    EmergencyCause.MEMORIZED_LOCATION_OVER_SPEED,
    EmergencyCause.SAFE_TIMER_FAILED,
    EmergencyCause.TRAIN_NOT_KNOWN,
    EmergencyCause.INCOMPATIBLE_DISTANT_ATP,
    EmergencyCause.MAX_RESET_TIME,
    EmergencyCause.ETCS_MISSING_CURVES,
    ParkingCause.ETCS_REACTION,
)
"""The last section of docs/monitor.md gives the reason for each."""
