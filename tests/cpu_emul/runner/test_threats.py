import pytest

from cpu_emul.node import NEVER_MS, Outgoing
from cpu_emul.runner.threats import Disturb, Disturbance, Threat, Threats
from net.addresses import Equipment, address
from net.frames import Receiver, Rejection, encode
from net.messages.ground import CcVariantRequest

TO = address(Equipment.CC, 7)


def frame(hour, receiver="end1.ccnv"):
    return Outgoing(receiver, encode(address(Equipment.CBI, 1), TO, CcVariantRequest(hour)))


def disturbed(threat, **how):
    threats = Threats("seed")
    threats.obey(Disturb(Disturbance("end1.ccnv", threat, **how), on=True))
    return threats


def hours_received(threats, count):
    receiver = Receiver([TO])
    frames = [
        each.frame for hour in range(count) for each in threats.apply(100 * hour, [frame(hour)])
    ]
    return [each.message.cbi_loop_hour for each in receiver.open_all(frames)], receiver


@pytest.mark.parametrize("threat", Threat)
def test_other_links_are_left_alone(threat):
    sent = [frame(1, "end2.ccnv")]
    assert disturbed(threat, delay_ms=500).apply(0, sent) == sent


def test_about_the_given_share_is_dropped():
    hours, _ = hours_received(disturbed(Threat.DROP, share=0.3), 1000)
    assert 650 < len(hours) < 750


def test_a_corrupted_frame_is_rejected():
    hours, receiver = hours_received(disturbed(Threat.CORRUPT), 50)
    assert (hours, receiver.rejected_frames) == ([], 50)


def test_a_repeated_frame_comes_twice():
    assert hours_received(disturbed(Threat.REPEAT), 2)[0] == [0, 0, 1, 1]


def test_reordering_loses_nothing_but_the_order():
    hours, _ = hours_received(disturbed(Threat.REORDER, share=0.3), 100)
    assert hours != sorted(hours)
    assert sorted(hours)[:90] == list(range(90))


def test_frames_overtake_however_far_apart_and_healing_lets_the_last_one_go():
    threats = disturbed(Threat.REORDER)
    assert [threats.apply(5000 * hour, [frame(hour)]) for hour in range(4)] == [
        [],
        [frame(1)],
        [frame(2), frame(0)],
        [],
    ]
    threats.obey(Disturb(Disturbance("end1.ccnv", Threat.REORDER), on=False))
    assert threats.apply(16_000, []) == [frame(3)]


def test_a_misaddressed_copy_has_good_check_words_and_a_wrong_destination():
    hours, receiver = hours_received(disturbed(Threat.MISADDRESS), 3)
    assert (hours, receiver.rejections) == ([0, 1, 2], {Rejection.DESTINATION: 3})


def test_an_inserted_frame_is_an_old_one():
    hours, _ = hours_received(disturbed(Threat.INSERT), 50)
    assert hours[::2] == list(range(50))
    assert any(old < new for new, old in zip(hours[::2], hours[1::2], strict=True))


def test_a_masquerade_has_good_check_words_and_a_wrong_source():
    hours, receiver = hours_received(disturbed(Threat.MASQUERADE), 3)
    assert (hours, receiver.rejections) == ([0, 1, 2], {Rejection.SOURCE: 3})


def test_a_delayed_frame_wakes_the_node_and_still_leaves_after_healing():
    threats = disturbed(Threat.DELAY, delay_ms=30)
    assert threats.apply(100, [frame(1)]) == []
    assert threats.wake_ms == 130
    threats.obey(Disturb(Disturbance("end1.ccnv", Threat.DELAY, delay_ms=30), on=False))
    assert threats.apply(130, [frame(2)]) == [frame(1), frame(2)]
    assert threats.wake_ms == NEVER_MS
