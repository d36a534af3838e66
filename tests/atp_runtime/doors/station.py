"""A core's doors area at a platform from 400 m to 530 m, which straddles a block boundary."""

from atp_runtime.data.track_objects import Zone, ZoneKind
from atp_runtime.doors.area import DoorsArea
from atp_runtime.inputs.result import PsdReport
from net.fields import field_values
from net.messages.ground import PsdState
from net.messages.onboard import NonVitalRequest, PsdOperation, SyncReport
from net.records import replace
from net.vocabulary import TrackSide
from tests.atp_runtime.supervision.scene import STOPPED, inputs, placed
from tests.maps import straight_line, vital_data

PLATFORM, PSD, FAR_PSD = 3, 8, 9
DOCKED_MM, TUNNEL_MM = 525_000, 900_000


def line(*kinds, side=TrackSide.LEFT):
    def zones(low_mm, high_mm):
        ids = {ZoneKind.PSD: PSD}
        return tuple(Zone(kind, ids.get(kind, PLATFORM), low_mm, high_mm, side) for kind in kinds)

    first, second, third, fourth = straight_line()
    far_doors = Zone(ZoneKind.PSD, FAR_PSD, 0, 130_000, door_codes=(1, 2, 3))
    return vital_data(
        [
            replace(first, zones=zones(400_000, 500_000)),
            replace(second, zones=zones(0, 30_000)),
            third,
            replace(fourth, cbi=2, zones=(far_doors,)),
        ]
    )


def status(closed, age_cycles=0):
    return (PsdReport((PsdState(PSD, closed),), age_cycles),)


def asking(order, psd_id=PSD, master=True):
    operations = (PsdOperation(psd_id, order), None)
    return NonVitalRequest(master_cc_core=master, psd_operations=operations)


def twin(psds=(None, None), opening=False, age_cycles=2):
    return SyncReport(
        loop_hour=0,
        echoed_loop_hour=inputs().atp_time - age_cycles,
        core_id=2,
        sub_system_id=7,
        settings_version=1,
        safe_application_version=1,
        zc_versions=(),
        location=None,
        train_filtered_stopped=True,
        enable_door_opening=(False, False),
        psd_opening_order=opening,
        psds=psds,
        overlap_expired=False,
    )


class Core:
    def __init__(self, *kinds, side=TrackSide.LEFT):
        self.data = line(*kinds, side=side)
        self.area = DoorsArea(self.data)
        self.place(DOCKED_MM)

    def place(self, front_max_mm, **options):
        self.position = placed(self.data, front_max_mm, **options)
        return self

    def step(self, kinematics=STOPPED, *, braked=True, eb_was_on=False, **changes):
        """`changes` are fields of Inputs, or logical inputs."""
        received = {name: changes.pop(name) for name in field_values(inputs()) if name in changes}
        given = replace(inputs(train_parking_brake_applied=braked, **changes), **received)
        return self.area.step(given, kinematics, self.position, eb_was_on)
