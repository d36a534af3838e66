import pytest

from atp_runtime.etcs.positioning import Balise, Window
from atp_runtime.etcs.sensing import Sensing
from atp_runtime.etcs.situation import Desk
from atp_runtime.odometry.result import BeaconMessage
from net.records import replace
from net.vocabulary import End
from tests.atp_runtime.supervision.scene import STOPPED, at_speed, inputs, moving


@pytest.mark.rule("EtcsModes")
@pytest.mark.parametrize("front_end", End)
@pytest.mark.parametrize("cabs", [(), (1,), (2,), (1, 2)])
@pytest.mark.parametrize("direction", [1, -1])
def test_the_desk_is_open_while_only_the_front_cab_is_active(front_end, cabs, direction):
    switches = {f"driver_in_cab_{cab}": True for cab in cabs}
    received = inputs(rmr_selected_driving_mode=direction < 0, **switches)
    expected = Desk(open=True, direction=direction) if cabs == (front_end,) else Desk()
    assert Sensing().desk(received, front_end, supervised=True) == expected


@pytest.mark.rule("EtcsOverride")
def test_override_is_asked_for_only_by_selecting_restricted_manual_under_an_authority():
    sensing = Sensing()
    for restricted, supervised, asks in [(1, 1, 1), (1, 1, 1), (1, 0, 0), (1, 1, 0), (0, 1, 0)]:
        received = inputs(driver_in_cab_1=True, motion_protection_inhibition=bool(restricted))
        desk = sensing.desk(received, End.END_1, bool(supervised))
        assert (desk.accepts_staff_responsible, desk.selects_override) == (restricted, asks)


@pytest.mark.rule("EtcsOdometerCounters")
@pytest.mark.parametrize("front_end", End)
def test_motion_counts_toward_the_front(front_end):
    way = front_end.sign
    kinematics = replace(
        moving(way * 540, way * 480),
        new_beacon=BeaconMessage(9),
        dist_last_beacon_max_mm=way * 300,
        dist_last_beacon_min_mm=way * 200,
        cog_length_max_mm=28,
    )
    situation = Sensing().motion(kinematics, front_end)
    assert (situation.motion, situation.balise) == (
        Window(480, 510, 540),
        Balise(9, Window(200, 250, 300)),
    )
    assert (situation.speed_mm_s, situation.under_reading_mm_s) == (5400, 280)


@pytest.mark.rule("EtcsEBI")
def test_the_acceleration_is_the_gain_of_the_last_second():
    sensing = Sensing()
    situations = [sensing.motion(at_speed(70 * cycle), End.END_1) for cycle in range(1, 14)]
    assert [each.acceleration_mm_s2 for each in situations[8:]] == [630, 700, 700, 700, 700]


def test_a_train_at_a_filtered_stop_has_no_speed():
    assert Sensing().motion(replace(STOPPED, train_max_speed_mm_s=345), End.END_1).speed_mm_s == 0
