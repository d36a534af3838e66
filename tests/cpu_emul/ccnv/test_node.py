import pytest

from cpu_emul.ccnv.commands import DisablePorts, LoseReference, SetNvid, SetWish, ShiftNtp, Wish
from cpu_emul.ccnv.node import CcnvNode
from cpu_emul.ccnv.requests import NTP_EPOCH_S
from cpu_emul.ccnv.stopping_mark import StoppingMark
from cpu_emul.ccnv.viom_watch import ViomWatch
from cpu_emul.fleet import Fleet
from cpu_emul.node import Outgoing
from net.addresses import TRAIN_ADDRESS, Equipment, address
from net.frames import decode, encode
from net.messages.driving import (
    CabReport,
    Candidacy,
    Fitness,
    Fix,
    Forwarded,
    Progress,
    Stage,
    TwinReport,
)
from net.messages.ground import CbiVariantReport, CbiVariantRequest, VersionReport
from net.messages.onboard import ReferenceSpeed, SyncReport, ViomInputs, ViomOrder
from net.ports import Out
from net.records import replace
from net.vocabulary import End
from tests.cpu_emul.ccnv.test_ato import CAB, STATUS
from tests.maps import TRAIN_ID, vital_data
from tests.train_rig import context, world

ATP_1, ATP_2 = (address(Equipment.ATP, end) for end in End)
CBI = address(Equipment.CBI, 1)
CPUS = ["end1.cpu1", "end1.cpu2"]
SYNC = SyncReport(0, 0, 1, 1, 1, 1, (), None, False, (False, False), False, (None, None), False)


@pytest.fixture
def node():
    node = CcnvNode(context("end1.ccnv"), vital_data(), world(), Fleet(TRAIN_ID))
    node.step(0, [])
    return node


def request(node, now_ms, velocity_m_s=None):
    frames = []
    if velocity_m_s is not None:
        progress = Progress(1, Stage.RUNNING, 0)
        cab = CabReport(now_ms, 0.0, velocity_m_s, 0.0, End.END_1, (False, False), True, progress)
        frames.append(encode(TRAIN_ADDRESS, address(Equipment.CCNV, 1), cab))
    first, second = (each.frame for each in node.step(now_ms, frames) if each.receiver in CPUS)
    assert first == second
    return decode(first).message


@pytest.mark.parametrize(
    ("destination", "message", "receiver"),
    [
        (address(Equipment.VIOM, 2), ViomOrder(b"1", b"2"), "end2.viom"),
        (ATP_2, SYNC, "end2.ccnv"),
        (address(Equipment.LC, 1), VersionReport(1, 1, 1, (), 0), "lc"),
        (CBI, CbiVariantRequest(1, 0), "cbi"),
    ],
)
def test_one_copy_of_the_cores_frame_is_relayed_untouched(node, destination, message, receiver):
    frame = encode(ATP_1, destination, message)
    assert node.step(1, [frame]) == [Outgoing(receiver, frame)]
    assert node.step(2, [frame]) == []


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (ATP_2, SYNC),
        (address(Equipment.VIOM_UNIT, 3), ViomInputs(0, 0, 0)),
        (CBI, CbiVariantReport(0, b"")),
    ],
)
def test_frames_for_the_core_reach_both_cpus_even_if_corrupt(node, source, message):
    frame = encode(source, ATP_1, message)[:-1] + b"?"
    assert node.step(1, [frame]) == [Outgoing(cpu, frame) for cpu in CPUS]


def answer_and_its_copy(train_id=TRAIN_ID):
    frame = encode(CBI, address(Equipment.CC, train_id), CbiVariantReport(0, b""))
    ccnv_1, ccnv_2 = (address(Equipment.CCNV, end) for end in End)
    return frame, encode(ccnv_2, ccnv_1, Forwarded(frame))


@pytest.mark.parametrize(("train_id", "copies"), [(TRAIN_ID, 1), (TRAIN_ID + 1, 0)])
def test_the_grounds_frames_for_this_train_are_shared_with_the_twin(node, train_id, copies):
    frame, _ = answer_and_its_copy(train_id)
    sent = node.step(1, [frame])
    shared = [decode(each.frame).message for each in sent if each.receiver == "end2.ccnv"]
    assert shared == [Forwarded(frame)] * copies


@pytest.mark.parametrize(
    ("ways", "passed"),
    [("t", 1), ("rt", 1), ("tr", 1), ("tt", 1), ("rr", 2), ("trr", 2)],
)
def test_a_frame_that_comes_by_radio_and_by_twin_reaches_the_core_once(node, ways, passed):
    frame, copy = answer_and_its_copy()
    sent = node.step(1, [frame if way == "r" else copy for way in ways])
    assert sent.count(Outgoing("end1.cpu1", frame)) == passed


@pytest.mark.parametrize(("late_ms", "passed"), [(98, 0), (100, 1)])
def test_a_radio_copy_that_comes_late_is_left_for_the_core_to_count(node, late_ms, passed):
    frame, copy = answer_and_its_copy()
    node.step(1, [copy])
    assert node.step(1 + late_ms, [frame]).count(Outgoing("end1.cpu1", frame)) == passed


def test_frames_with_nowhere_to_go_are_counted(node):
    assert node.step(1, [b"noise", encode(ATP_1, ATP_2, ViomOrder(b"", b""))]) == []
    node.step(100, [])
    assert node.samples[-1].rejected_frames == 2


@pytest.mark.parametrize(
    ("velocity_m_s", "slow"), [(0.27, True), (-0.27, True), (0.48, False), (-0.48, False)]
)
def test_references_are_slow_up_to_one_cog_a_cycle_and_fast_from_two(node, velocity_m_s, slow):
    assert request(node, 100, velocity_m_s).references == (ReferenceSpeed(True, slow),) * 2


def test_references_lapse_when_the_train_falls_silent(node):
    request(node, 100, 5.0)
    assert request(node, 800).references[0].available
    assert request(node, 900).references == (ReferenceSpeed(),) * 2


def test_commands_show_in_the_request(node):
    commands = [
        SetWish(Wish.EMERGENCY_BRAKE, True),
        LoseReference(2, True),
        DisablePorts(End.END_2, Out.DE_A, True),
        SetNvid(3, True),
        ShiftNtp(-60),
    ]
    for command in commands:
        node.obey(0, command)
    asked = request(node, 2000, 0.0)
    assert (asked.emergency_braking_not_requested, asked.parking_braking_not_requested) == (
        False,
        True,
    )
    assert [reference.available for reference in asked.references] == [True, False]
    assert asked.enabled_ports == (Out.ALL, Out.ALL - Out.DE_A)
    assert (asked.nvid, asked.ntp_time_s) == (0b100, NTP_EPOCH_S - 58)


def test_the_stopping_mark_stays_sharp_while_the_envelope_widens():
    mark = StoppingMark()
    mark.distance_m(0.0, (19.9, 20.1))
    assert mark.distance_m(15.0, (2.6, 5.1)) == pytest.approx(5.0, abs=0.03)
    assert mark.distance_m(15.0, (300.0, 302.0)) == 301.0


def test_a_viom_that_still_speaks_but_echoes_nothing_new_is_noticed():
    watch = ViomWatch()
    verdicts = []
    for cycle in range(10):
        for unit, echo in ((1, cycle), (4, min(cycle, 5))):
            source = address(Equipment.VIOM_UNIT, unit)
            watch.overhear(source, encode(source, ATP_1, ViomInputs(0, cycle, echo)))
        verdicts.append(watch.step())
    assert verdicts == [True] * 8 + [False] * 2


CANDIDACY = Candidacy(False, 0, Fitness.SOUND)
OFF_THE_MAP = replace(STATUS, front_min=replace(STATUS.front_min, block=99))


@pytest.mark.parametrize(
    ("sender", "sound", "bad"),
    [
        (Equipment.CPU, replace(STATUS, loop_hour=5), replace(STATUS, loop_hour=4)),
        (Equipment.CPU, STATUS, replace(STATUS, uncertainty_mm=-1)),
        (Equipment.TRAIN, CAB, replace(CAB, time_ms=100, velocity_m_s=1e5)),
        (Equipment.TRAIN, CAB, replace(CAB, time_ms=100, travelled_m=float("nan"))),
        (
            Equipment.CCNV,
            TwinReport(0, CANDIDACY, None),
            TwinReport(1, CANDIDACY, Fix(OFF_THE_MAP, 0.0)),
        ),
        (
            Equipment.CCNV,
            TwinReport(0, CANDIDACY, None),
            TwinReport(1, replace(CANDIDACY, term=2**64 - 1), None),
        ),
    ],
)
def test_an_old_or_senseless_message_is_rejected(node, sender, sound, bad):
    for now_ms, message in ((100, sound), (200, bad)):
        node.step(now_ms, [encode(address(sender, 1), address(Equipment.CCNV, 1), message)])
    assert [sample.rejected_frames for sample in node.samples[-2:]] == [0, 1]


@pytest.mark.parametrize(("train_id", "relayed"), [(TRAIN_ID, 1), (TRAIN_ID + 1, 0), (99, 1)])
def test_a_core_cannot_speak_for_another_train_of_the_line(train_id, relayed):
    node = CcnvNode(context("end1.ccnv"), vital_data(), world(), Fleet(TRAIN_ID, 2))
    sent = node.step(0, [encode(ATP_1, CBI, CbiVariantRequest(train_id, 0))])
    assert [each.receiver for each in sent].count("cbi") == relayed
