"""Localization on the real VPB and odometry, for an error in what one promises the other."""

import pytest

from atp_runtime.localization.area import LocalizationArea
from net.messages.onboard import SyncReport
from net.vocabulary import End
from tests import maps
from tests.atp_runtime.localization.railway import ANTENNA_MM, inputs
from tests.odometry_rig import Rig, beacon_row

START_MM = 10_000
"""Where END_2 stands at first. END_1 faces UP, and the whole journey is in block 1."""
BEACONS = beacon_row(135, 175, 215, 245, 270, 285, 300, 330, 360, 390)


class RealCore:
    def __init__(self, end, end_2_mm, round_m):
        antenna_mm = end_2_mm + ANTENNA_MM[end]
        places_m = [(beacon.abscissa_mm - antenna_mm) / 1000 for beacon in BEACONS]
        self.rig = Rig(end=end, round_m=round_m, places_m=places_m, beacons=BEACONS)
        self._area = LocalizationArea(maps.vital_data(beacons=BEACONS), maps.identity(end), b"")
        self._boot_mm, self._cycle = end_2_mm, 0

    def follow(self, twin_location=None):
        """Steps through the rig's new cycles, and checks END_2 in each. Returns the last."""
        for position_m, kinematics in self.rig.history[self._cycle :]:
            self._cycle += 1
            sent = (twin_location, True, (False, False), False, (None, None), False)
            report = SyncReport(0, max(self._cycle - 2, 0), 1, 7, 1, 1, (), *sent)
            heard = inputs(atp_time=self._cycle, other_atp=report, other_atp_versions_match=True)
            location = self._area.step(heard, kinematics, lambda variant: False, False).shared
            if location is not None:
                offset_mm = self._boot_mm + position_m * 1000 - location.ext_2.abscissa_mm
                assert 0 <= offset_mm <= location.uncertainty_mm
        return location


@pytest.mark.rule("TrainLocatedOnOtherATP", "TrainRealignmentOnBeacon", "LocationBeforeReloc")
@pytest.mark.parametrize("round_m", [2.5, 2.6])
def test_a_core_localizes_stops_tightly_and_hands_over_to_a_rebooted_twin(round_m):
    first = RealCore(End.END_1, START_MM, round_m)
    first.rig.set_off(20 / 3.6).run_past(161)
    first.rig.reach(0.0)
    first.rig.run(10)
    at_stop = first.follow()
    assert at_stop.uncertainty_mm < 2_000

    second = RealCore(End.END_2, START_MM + round(first.rig.position_m * 1000), round_m)
    second.rig.run(15)
    assert second.follow(at_stop).uncertainty_mm < 2_000
    second.rig.reach(10.0)
    second.rig.run_past(100)
    second.rig.reach(0.0)
    second.rig.run(10)
    second.rig.reach(-3.0)
    second.rig.run(50)
    assert second.follow() is not None
