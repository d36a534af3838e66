import pytest

from cpu_emul.layout import PlacedBeacon, Way
from cpu_emul.train.axle import Axle
from cpu_emul.train.commands import (
    AxleFault,
    Defect,
    Drive,
    SetAdhesion,
    SetAxle,
    SetDefect,
    WeakenBrakes,
    WorkDoors,
)
from cpu_emul.world.blades import Blades
from cpu_emul.world.rails import Rails
from net.addresses import Equipment
from net.messages.physical import OutputWires, TrackState
from net.ports import In, Out
from net.records import replace
from net.vocabulary import Direction, DoorSide, End
from tests.train_rig import RUNNING_WIRES, Rig, call, track, world


def cruising(speed_m_s=10.0, line=None):
    rig = Rig(line)
    rig.obey(Drive(speed_m_s=speed_m_s))
    rig.run(25)
    return rig


def slope(permil):
    return world(
        [track(1, up=[2], permil=permil), track(2, down=[1], permil=permil)],
        [call(1, 200), call(2, 400)],
    )


def test_the_train_starts_cold_at_the_first_call():
    sample = Rig().sample
    assert (sample.front_m, sample.rear_m, sample.front_end) == (200, 100, 1)
    assert sample.emergency_brake
    assert sample.restricted_manual


def test_a_train_that_does_not_fit_behind_its_first_call_is_refused():
    with pytest.raises(ValueError, match="does not fit"):
        Rig(world(calls=[call(1, 99), call(3, 300)]))


def test_traction_is_bounded_by_force_and_then_by_power():
    rig = Rig()
    rig.obey(Drive(effort=1.0))
    early, later = rig.run(3).velocity_m_s, rig.run(2).velocity_m_s
    assert later - early == pytest.approx(2.0, abs=0.01)
    early, later = rig.run(10).velocity_m_s, rig.run(2).velocity_m_s
    assert 200_000 * (later**2 - early**2) / 2 == pytest.approx(2 * 2_000_000, rel=0.01)


@pytest.mark.parametrize(
    ("permil", "commands", "rate_m_s2"),
    [
        (0, [], 1.25),
        (-30, [], 1.25 - 0.2943),
        (30, [], 1.25 + 0.2943),
        (0, [WeakenBrakes(0.4)], 0.75),
        (0, [SetAdhesion(0.05)], 0.4905),
    ],
)
def test_the_emergency_rate_follows_slope_brakes_and_rail(permil, commands, rate_m_s2):
    rig = cruising(line=slope(permil))
    rig.obey(*commands)
    rig.wires[End.END_1] = 0
    assert rig.run(2).velocity_m_s - rig.run(1).velocity_m_s == pytest.approx(rate_m_s2, abs=0.001)


@pytest.mark.parametrize("end", End)
@pytest.mark.parametrize("wire", [Out.EBRD_A, Out.EBRD_B])
def test_any_dead_wire_brakes_the_train_to_standstill(end, wire):
    rig = cruising()
    rig.wires[end] &= ~wire
    before_m = rig.sample.front_m
    rig.run(0.1)
    rig.wires[end] = RUNNING_WIRES
    released = rig.run(30, until=lambda sample: not sample.emergency_brake)
    assert released.speed_kmh < 0.5
    # 0.6 s to the cut-off and half of the build-up at 10 m/s, then 10^2 / (2 * 1.25).
    assert released.front_m - before_m == pytest.approx(9 + 40, abs=0.2)


def test_a_silent_viom_brakes_the_train_after_300_ms():
    rig = cruising()
    del rig.wires[End.END_2]
    assert not rig.run(0.1).emergency_brake
    assert rig.run(0.1).emergency_brake


def test_wires_that_keep_coming_but_are_stale_count_as_dead():
    rig = cruising()
    del rig.wires[End.END_1]
    echo_ms = rig.now_ms
    for sequence in range(5):
        assert not rig.sample.emergency_brake
        rig.tell(Equipment.VIOM, OutputWires(sequence, echo_ms, RUNNING_WIRES))
        rig.run(0.1)
    assert rig.sample.emergency_brake


def test_repeated_and_future_wires_are_rejected():
    rig = Rig()
    rig.run(1)
    rig.tell(Equipment.VIOM, OutputWires(0, 0, RUNNING_WIRES))
    rig.tell(Equipment.VIOM, OutputWires(9999, 9999, RUNNING_WIRES))
    assert rig.run(0.1).rejected_frames == 2


def test_a_start_uphill_never_rolls_back_but_a_failed_hold_does():
    rig = Rig(slope(40))
    assert rig.run(12).travelled_m > 5
    assert min(sample.velocity_m_s for sample in rig.node.samples) == 0
    rig.obey(SetDefect(Defect.ROLLING_BACK, True))
    assert rig.run(10).velocity_m_s < 0


@pytest.mark.parametrize("burst_interrupts", [50, 5])
def test_each_antenna_passes_a_beacon_at_its_own_place(burst_interrupts):
    first = track(1, up=[2], beacons=(PlacedBeacon(7, 250.0),))
    rig = Rig(
        world([first, track(2, down=[1])], [call(1, 200), call(2, 400)]),
        burst_interrupts=burst_interrupts,
    )
    rig.run(40)
    for receiver, run_m in (("end1.vpb", 52), ("end2.vpb", 148)):
        (wheel,) = (wheel for wheel in rig.messages(receiver) if wheel.beacons)
        share = 1 - (wheel.time_ms - wheel.beacons[0].time_ms) / wheel.span_ms
        turns = wheel.start_turns + share * (wheel.end_turns - wheel.start_turns)
        assert (wheel.beacons[0].beacon_id, turns * 2.5) == (7, pytest.approx(run_m))


def test_a_late_step_catches_up_burst_by_burst():
    rig = Rig()
    rig.sent = rig.node.step(350, [])
    assert [wheel.time_ms for wheel in rig.messages("end1.vpb")] == [100, 200, 300]


@pytest.mark.parametrize(
    ("fault", "share", "effort", "ratio"),
    [
        (AxleFault.SLIDE, 0.6, -1.0, 1 / 1.6),
        (AxleFault.SLIDE, 0.2, -1.0, 1 / 1.15),
        (AxleFault.SLIDE, 0.15, -1.0, 1 / 1.15),
        (AxleFault.SLIDE, 0.05, -1.0, 1 / 1.05),
        (AxleFault.SLIP, 0.2, 1.0, 1.2),
        (AxleFault.SLIP, 0.2, -1.0, 1.0),
        (AxleFault.WEAR, 0.2, 1.0, 1.25),
        (AxleFault.LOCK, 1.0, 1.0, 0.0),
    ],
)
def test_an_axle_fault_changes_only_that_ends_turns(fault, share, effort, ratio):
    rig = cruising()
    rig.obey(SetAxle(End.END_1, fault, share), Drive(effort=effort))
    rig.run(2)
    faulty, sound = (rig.messages(f"end{end}.vpb")[-1] for end in (1, 2))
    turns = (sound.end_turns - sound.start_turns) * ratio
    assert faulty.end_turns - faulty.start_turns == pytest.approx(turns)


def test_an_axle_that_locks_in_motion_is_free_from_a_stand_up_to_walking_pace():
    axle = Axle(circumference_m=1.0)
    axle.faults[AxleFault.LOCK_IN_MOTION] = 1.0
    for speed_m_s in (0.75, 1.0, 0.25):
        axle.roll(1.0, speed_m_s, 0.0)
    assert axle.turns == 0.75
    axle.stand()
    axle.roll(1.0, 0.25, 0.0)
    assert axle.turns == 1.0


def junction():
    toe = track(1, up=[Way(2, point=1), Way(3, flips=True, point=1, reverse=True)])
    normal = track(2, down=[Way(1, point=1)])
    return world(
        [toe, normal, track(3, up=[Way(1, flips=True, point=1, reverse=True)])],
        [call(1, 400), call(2, 400)],
    )


@pytest.mark.parametrize(
    ("normal", "reverse", "block", "direction", "off_track"),
    [
        ((1,), (), 2, Direction.UP, False),
        ((), (1,), 3, Direction.DOWN, False),
        ((), (), 1, Direction.UP, True),
    ],
)
def test_the_train_follows_the_point(normal, reverse, block, direction, off_track):
    rig = Rig(junction())
    rig.tell(Equipment.CBI, TrackState(normal, reverse, (), (), ()))
    rig.obey(Drive(speed_m_s=10.0))
    sample = rig.run(20)
    assert (sample.end_1.block, sample.end_1.direction) == (block, direction)
    assert sample.off_track is off_track
    assert sum(part.high_m - part.low_m for part in sample.occupied) == pytest.approx(100)


@pytest.mark.parametrize(("reverse", "block"), [(False, 2), (True, 3)])
def test_a_point_with_no_detection_carries_the_train_but_shows_the_driver_no_way(reverse, block):
    line = replace(junction(), reverse_points=(1,) * reverse)
    blades = Blades(line)
    blades.undetected.add(1)
    rails = Rails({each.id: each for each in line.tracks}, blades, line.calls[0].place, 100.0)
    assert [leg.track.id for leg in rails.onward(End.END_1)] == [1]
    assert rails.move(150.0) == 150.0
    assert rails.place(End.END_1).block == block


def test_doors_open_only_on_the_enabled_side_and_take_time_to_close():
    rig = Rig()
    rig.obey(WorkDoors(tuple(DoorSide)))
    rig.wires = dict.fromkeys(End, RUNNING_WIRES | Out.DE_B)
    sample = rig.run(4)
    assert (sample.doors_open_a, sample.doors_open_b) == (False, True)
    assert not rig.messages("end1.viom")[-1].wires & In.TDCL
    rig.obey(WorkDoors(()))
    assert rig.run(2).doors_open_b
    assert not rig.run(1).doors_open_b


@pytest.mark.parametrize(
    ("defect", "changed_1", "changed_2"),
    [
        (Defect.INTEGRITY_LOST, In.TI, In.TI),
        (Defect.COUPLED_END_2, 0, In.ACS | In.ANCS),
        (Defect.END_HANDLE_1, In.EDDNO, 0),
        (Defect.SIDE_HANDLE, In.SHNP, In.SHNP),
        (Defect.DOOR_FORCED_A, In.TDCL, In.TDCL),
        (Defect.DOOR_JAMMED, 0, 0),
        (Defect.PARKING_BRAKE_FAILED, In.ZVBA_A | In.ZVBA_B, In.ZVBA_A | In.ZVBA_B),
    ],
)
def test_a_defect_shows_on_its_wires_alone(defect, changed_1, changed_2):
    rig = Rig()
    rig.run(0.5)
    rig.obey(SetDefect(defect, True))
    rig.run(0.1)
    for receiver, changed in (("end1.viom", changed_1), ("end2.viom", changed_2)):
        before, after = rig.messages(receiver)[-2:]
        assert before.wires ^ after.wires == changed
