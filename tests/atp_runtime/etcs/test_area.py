"""ETCS on the platform's results. The line has four blocks of 500 m; the front starts at 300 m."""

import pytest

from atp_runtime.authority.result import Authority
from atp_runtime.brake_causes import EmergencyCause, ParkingCause
from atp_runtime.data.offline import LogicalInputs
from atp_runtime.data.track_objects import Beacon, Descent, SpeedSection, Zone, ZoneKind
from atp_runtime.etcs.area import EtcsArea
from atp_runtime.inputs.result import Inputs, RbcTerms, TsrTable
from atp_runtime.localization.result import Position, TrainEnvelope
from atp_runtime.odometry.result import BeaconMessage, Kinematics
from atp_runtime.supervision.approachable_speeds import ApproachableSpeeds
from net.messages.onboard import NonVitalRequest
from net.messages.rbc import BlockPart, OrderKind, Overlap, RbcOrder
from net.records import replace
from net.vocabulary import Direction, End, Location
from tests.maps import identity, straight_line, vital_data

DOUBT_MM = 1000
RESTRICTED = {"motion_protection_inhibition": True, "condition_for_rm_limit_speed_2": True}


class Platform:
    def __init__(self, blocks=None, beacons=()):
        self.data = data = vital_data(blocks, beacons)
        speeds = ApproachableSpeeds(data.settings.supervision)
        self.area = EtcsArea(data, identity(1, data), speeds)
        self.kernel, self.speed = self.area.kernel, self.area.kernel.monitoring
        self.end_1_mm, self.front, self.eoa_m = 300_000, End.END_1, 800
        self.logical, self.tsrs, self.orders, self.zcs, self.closed = {}, {}, (), {1}, False
        self.terms = RbcTerms()
        self.step()
        self.step()

    @property
    def mode(self):
        return self.kernel.modes.etcs_mode.name

    def is_permissive(self, variant):
        return True

    def is_restrictive(self, zone):
        return self.closed

    def step(self, run_m=0, speed_mm_s=0, **odometry):
        """END_1 is the upper end, and `run_m` is toward it."""
        run_mm = round(run_m * 1000)
        self.end_1_mm += run_mm
        cab = {f"driver_in_cab_{self.front.value}": True}
        inputs = Inputs(
            atp_time=0,
            tsr_table=TsrTable(self.tsrs, frozenset({1}), 0),
            request=NonVitalRequest(driver_acknowledges=True),
            logical=LogicalInputs(**cab | self.logical),
            authorized_zcs=frozenset(self.zcs),
            rbc_orders=self.orders,
            rbc_terms=self.terms,
        )
        kinematics = Kinematics(
            valid_train_kinematic=True,
            train_filtered_stopped=not (run_mm or speed_mm_s),
            maximum_train_motion_mm=run_mm,
            minimum_train_motion_mm=run_mm,
            train_max_speed_mm_s=speed_mm_s,
            **odometry,
        )
        position, authority = self._located()
        return self.area.step(inputs, kinematics, self, position, authority, False)

    def _located(self):
        length_mm, sign = self.data.settings.train.length_mm, self.front.sign
        front_mm = self.end_1_mm if sign > 0 else self.end_1_mm - length_mm
        block, abscissa_mm = divmod(front_mm - sign * length_mm, 500_000)
        rear = Location(block + 1, abscissa_mm, Direction(sign))
        path = self.data.track_map.walk(rear, length_mm + DOUBT_MM, self.is_permissive)
        envelope = TrainEnvelope(path.end, None, None, rear.reversed(), DOUBT_MM, path)
        if self.eoa_m is None:
            return Position(self.front, envelope), Authority()
        block, abscissa_mm = divmod(self.eoa_m * 1000, 500_000)
        eoa = Location(block + 1, abscissa_mm, Direction(sign))
        eoa_mm = sign * (self.eoa_m * 1000 - front_mm)
        return Position(self.front, envelope), Authority(eoa=eoa, eoa_distance_mm=eoa_mm)


def with_zone(kind, speed_mm_s=0):
    blocks = straight_line()
    zone = Zone(kind, 1, 100_000, 150_000, speed_mm_s=speed_mm_s)
    blocks[1] = replace(blocks[1], zones=(zone,))
    platform = Platform(blocks)
    platform.closed = True
    platform.step()
    return platform


def causes_of(supervision):
    return supervision.emergency_causes, supervision.parking_causes


@pytest.mark.rule("EtcsTrackDatabase", "EtcsBackgroundCurves")
def test_the_curves_stay_as_they_are_while_the_train_runs_along_them():
    platform = Platform()
    made = platform.kernel.curves.etcs_profiles_made
    for _ in range(30):
        platform.step(10, 1000)
    assert (platform.mode, platform.speed.etcs_target_distance_mm) == ("FS", 199_000)
    assert platform.kernel.curves.etcs_profiles_made == made


@pytest.mark.rule("EtcsSafeDeceleration")
@pytest.mark.parametrize(("descent_mm_s2", "rate_m_s2"), [(-200, 1.1), (204, 0.7)])
def test_the_maps_slopes_reach_the_curves(descent_mm_s2, rate_m_s2):
    blocks = [
        replace(each, up=replace(each.up, descents=(Descent(0, 500_000, descent_mm_s2, True),)))
        for each in straight_line()
    ]
    platform = Platform(blocks)
    platform.step(299)
    shed_m_s = rate_m_s2 * 2.46
    ebi_m_s = (shed_m_s**2 + 2 * rate_m_s2 * 200) ** 0.5 - shed_m_s
    assert platform.speed.etcs_ebi_speed_mm_s == pytest.approx(1000 * ebi_m_s, abs=1)


@pytest.mark.rule("EtcsLinking")
@pytest.mark.parametrize(("found", "causes"), [(True, ()), (False, (ParkingCause.ETCS_REACTION,))])
def test_the_maps_beacons_are_linked(found, causes):
    platform = Platform(beacons=[Beacon(9, 1, 400_000, 100, ())])
    platform.step(102.528, 1000, new_beacon=BeaconMessage(9) if found else None)
    assert platform.step(5, 1000).parking_causes == causes
    front = platform.kernel.linking.front
    assert front.max_mm - front.min_mm == (200 if found else DOUBT_MM)


@pytest.mark.rule("EtcsMRSP")
def test_a_tsr_and_a_block_speed_restriction_are_limits_while_they_last():
    platform = with_zone(ZoneKind.BSR, 4000)
    platform.eoa_m, platform.tsrs = 1200, {1: SpeedSection(0, 200_000, 9000)}
    platform.step()
    assert platform.speed.etcs_ceiling_speed_mm_s == 9000
    platform.step(299)
    assert platform.speed.etcs_ceiling_speed_mm_s == 4000
    platform.closed = False
    platform.step()
    assert platform.speed.etcs_ceiling_speed_mm_s == 22_222


@pytest.mark.rule("EtcsBrakeCommands")
def test_closed_track_ends_the_authority_ahead_and_brakes_a_train_that_is_on_it():
    platform = with_zone(ZoneKind.PROTECTION)
    assert platform.speed.etcs_target_distance_mm == 299_000
    assert EmergencyCause.ETCS_CLOSED_TRACK in platform.step(299, 1000).emergency_causes
    standing = platform.step()
    assert causes_of(standing) == ((), (ParkingCause.ETCS_CLOSED_TRACK,))
    platform.closed, platform.zcs = False, set()
    assert causes_of(platform.step()) == causes_of(standing)


@pytest.mark.rule("EtcsBrakeCommands")
@pytest.mark.parametrize(("left_m", "held"), [(4.3, False), (4.2, True)])
def test_a_train_that_stands_too_near_its_eoa_to_start_is_held(left_m, held):
    """0.55 m/s takes 7.46 s to the permitted speed's end, and 0.17 m to stop: 4.27 m."""
    platform = Platform()
    platform.step(499 - left_m)
    assert platform.step().parking_causes == (ParkingCause.ETCS_END_OF_AUTHORITY,) * held


@pytest.mark.rule("EtcsModes", "EtcsBrakeCommands")
def test_without_an_authority_the_train_moves_only_in_restricted_manual():
    platform = Platform()
    platform.eoa_m = None
    assert platform.step(1, 1000).emergency_causes == (EmergencyCause.ETCS_TRIP,)
    assert platform.step().parking_causes == (ParkingCause.ETCS_NO_AUTHORITY,)
    platform.logical = RESTRICTED
    assert (causes_of(platform.step()), platform.mode) == (((), ()), "SR")
    assert platform.step(1, 7000).emergency_causes == (EmergencyCause.RM_OVER_SPEED,)
    platform.logical = {}
    assert platform.step(1, 1000).emergency_causes == (EmergencyCause.ETCS_NO_AUTHORITY,)


@pytest.mark.rule("EtcsOverride")
def test_selecting_restricted_manual_overrides_once_the_train_stands():
    platform = Platform()
    platform.logical = RESTRICTED
    modes = [platform.step(0, speed_mm_s) and platform.mode for speed_mm_s in (1000, 0, 1000)]
    assert modes == ["FS", "SR", "SR"]
    platform.logical = {}
    assert (platform.step(0, 1000).emergency_causes, platform.mode) == ((), "FS")


@pytest.mark.rule("EtcsRollAwayProtection", "EtcsReverseMovementProtection")
def test_after_a_change_of_cab_the_train_is_supervised_the_other_way():
    platform = Platform()
    platform.step(400, 1000)
    platform.front, platform.eoa_m = End.END_2, 100
    platform.step()
    assert platform.mode == "SB"
    platform.step()
    assert causes_of(platform.step(-100, 1000)) == causes_of(platform.step(2, 1000)) == ((), ())
    assert platform.speed.etcs_target_distance_mm == 602_000 - 118_592 - 100_000 - DOUBT_MM
    assert EmergencyCause.ETCS_ROLL_AWAY in platform.step(0.001, 1000).emergency_causes


@pytest.mark.rule("EtcsConditionalEmergencyStop")
def test_a_stop_beyond_the_route_counts_as_soon_as_the_route_reaches_it():
    platform = Platform()
    platform.step(300, 1000)
    platform.orders = (RbcOrder(OrderKind.CONDITIONAL_STOP, 1, 3, 10_000),)
    assert platform.step().rbc_replies == ()
    platform.eoa_m = 1100
    assert platform.step().rbc_replies[0].obeyed
    assert platform.speed.etcs_target_distance_mm == 409_000
    platform.orders = (RbcOrder(OrderKind.REVOCATION, 1),)
    platform.step()
    assert platform.speed.etcs_target_distance_mm == 499_000


@pytest.mark.rule("EtcsModes")
def test_an_authority_is_void_while_the_rbcs_own_messages_are_not_heard():
    platform = Platform()
    platform.terms = None
    assert platform.step(1, 1000).emergency_causes == (EmergencyCause.ETCS_TRIP,)
    assert [platform.step() and platform.mode for _ in range(2)] == ["PT", "PT"]


@pytest.mark.rule("EtcsReleaseSpeed")
@pytest.mark.parametrize(("abscissa_mm", "overlap_mm"), [(300_000, 100_000), (299_500, 0)])
def test_an_overlap_counts_only_behind_its_own_eoa(abscissa_mm, overlap_mm):
    platform = Platform()
    platform.terms = RbcTerms(overlap=Overlap(2, abscissa_mm, 100_000))
    platform.step()
    database = platform.kernel.database
    assert database.etcs_supervised_location_mm - database.etcs_end_of_authority_mm == overlap_mm
    assert bool(platform.speed.etcs_release_speed_mm_s) is bool(overlap_mm)


@pytest.mark.rule("EtcsModes", "EtcsMRSP")
def test_an_on_sight_area_gives_its_mode_and_its_ceiling():
    platform = Platform()
    platform.terms = RbcTerms(on_sight=(BlockPart(2, 0, 50_000),))
    for run_m, mode, ceiling_mm_s in ((198.9, "FS", 22_222), (0.1, "OS", 8333), (51, "FS", 8333)):
        platform.step(run_m, 9000)
        assert (platform.mode, platform.speed.etcs_ceiling_speed_mm_s) == (mode, ceiling_mm_s)


@pytest.mark.rule("EtcsModes", "EtcsBackgroundCurves")
def test_a_timer_costs_no_curves_and_leaves_no_authority():
    platform, modes = Platform(), []
    made = platform.kernel.curves.etcs_profiles_made
    for cycles in (3, 2, 1, 0, 0, 0):
        platform.terms = RbcTerms(timer_cycles=cycles)
        platform.step()
        modes.append(platform.mode)
    assert modes == ["FS", "FS", "TR", "PT", "PT", "PT"]
    assert platform.kernel.curves.etcs_profiles_made == made


@pytest.mark.rule("EtcsLinking")
def test_the_antenna_is_as_far_from_each_end_as_the_settings_say():
    """Core 1's is 116.064 m from END_2, so 2.528 m from END_1."""
    platform = Platform(beacons=[Beacon(9, 1, 400_000, 100, ()), Beacon(8, 1, 350_000, 100, ())])
    platform.step(52.528, 1000, new_beacon=BeaconMessage(8))
    assert platform.speed.etcs_target_distance_mm == 800_000 - 352_528 - 100
    platform.step(100, 1000)
    platform.front, platform.eoa_m = End.END_2, 100
    platform.step()
    platform.step()
    platform.step(-50, 1000, new_beacon=BeaconMessage(9))
    assert platform.speed.etcs_target_distance_mm == 400_000 - 116_064 - 100_000 - 100


@pytest.mark.rule("EtcsBackgroundCurves")
@pytest.mark.parametrize(("eoa_m", "ahead_m"), [(900, 599), (902, 600), (1000, 650), (1001, 700)])
def test_an_authority_beyond_600_m_is_taken_in_steps_of_50_m(eoa_m, ahead_m):
    platform = Platform()
    platform.eoa_m = eoa_m
    platform.step()
    assert platform.speed.etcs_target_distance_mm == ahead_m * 1000


def test_the_driver_is_advised_of_the_lower_of_the_ceiling_and_the_indication():
    platform = Platform()
    platform.eoa_m = 1900
    assert platform.step().advised_speed_mm_s == 22_222
    platform.eoa_m = 400
    near = platform.step()
    assert near.advised_speed_mm_s == platform.speed.etcs_indication_speed_mm_s < 22_222
    assert near.route_guaranteed
    platform.eoa_m = None
    assert platform.step().advised_speed_mm_s is None
