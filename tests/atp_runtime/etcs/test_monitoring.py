"""At 72 km/h toward a stop at 1000 m: EBI at 760 m, SBI 740, W 700, P 660 and I 560."""

import pytest

from atp_runtime.brake_causes import EmergencyCause, ParkingCause
from atp_runtime.etcs.brakes import Commands
from atp_runtime.etcs.levels import Level
from atp_runtime.etcs.monitoring import Status
from atp_runtime.etcs.outlook import MonitoringType
from atp_runtime.etcs.positioning import Balise
from atp_runtime.etcs.steps import constant
from atp_runtime.etcs.targets import TargetKind
from atp_runtime.etcs.track import Link, ReleaseSource, Track, TrackMessage
from net.records import replace
from tests.atp_runtime.etcs.cab import Cab
from tests.atp_runtime.etcs.line import TRAIN, authority, limit, mm_s, slope, track

SERVICE = (ParkingCause.ETCS_OVER_SPEED,)
CEILING, TARGET = (EmergencyCause.ETCS_CEILING_SPEED,), (EmergencyCause.ETCS_TARGET,)


@pytest.mark.rule("EtcsStatusAndCommands", "EtcsBrakeCommands")
@pytest.mark.parametrize(
    ("speed_kmh", "status", "commands"),
    [
        (80, Status.NORMAL, Commands()),
        (80.01, Status.OVERSPEED, Commands()),
        (83.99, Status.OVERSPEED, Commands()),
        (84.01, Status.WARNING, Commands()),
        (85.49, Status.WARNING, Commands()),
        (85.51, Status.INTERVENTION, Commands((), SERVICE)),
        (87.49, Status.INTERVENTION, Commands((), SERVICE)),
        (87.51, Status.INTERVENTION, Commands(CEILING, SERVICE)),
    ],
)
def test_the_ceiling_has_its_four_margins(speed_kmh, status, commands):
    cab = Cab().authorized()
    assert (cab.step(speed_kmh), cab.speed.etcs_status) == (commands, status)


@pytest.mark.rule("EtcsStatusAndCommands", "EtcsSupervisionLimits")
@pytest.mark.parametrize(
    ("front_m", "status", "commands"),
    [
        (559.9, Status.NORMAL, Commands()),
        (560.1, Status.INDICATION, Commands()),
        (659.9, Status.INDICATION, Commands()),
        (660.1, Status.OVERSPEED, Commands()),
        (699.9, Status.OVERSPEED, Commands()),
        (700.1, Status.WARNING, Commands((), (), True)),
        (739.9, Status.WARNING, Commands((), (), True)),
        (740.1, Status.INTERVENTION, Commands((), SERVICE, True)),
        (759.9, Status.INTERVENTION, Commands((), SERVICE, True)),
        (760.1, Status.INTERVENTION, Commands(TARGET, SERVICE, True)),
    ],
)
def test_a_target_has_its_five_limits(front_m, status, commands):
    cab = Cab().authorized(1000)
    assert (cab.at(front_m, 72), cab.speed.etcs_status) == (commands, status)


@pytest.mark.rule("EtcsStatusAndCommands")
def test_the_svl_watches_the_maximum_front_and_the_eoa_the_estimated_one():
    assert Cab().authorized(1000).at(750, 72, error_m=10.1).emergency_causes == TARGET
    far_svl = authority(1000, 500)
    assert Cab().authorized(far_svl).at(779.9, 72, error_m=50).service_causes == ()
    assert Cab().authorized(far_svl).at(780.1, 72, error_m=50).service_causes == SERVICE


@pytest.mark.rule("EtcsStatusAndCommands")
@pytest.mark.parametrize(("speed_kmh", "status"), [(86, Status.INTERVENTION), (85, Status.WARNING)])
def test_the_status_does_not_flicker(speed_kmh, status):
    cab = Cab().authorized()
    for each_kmh in [speed_kmh] * 20 + [82]:
        braked = bool(cab.step(each_kmh).service_causes)
        assert (cab.speed.etcs_status, braked) == (status, status is Status.INTERVENTION)
    assert (cab.step(80), cab.speed.etcs_status) == (Commands(), Status.NORMAL)


@pytest.mark.rule("EtcsStatusAndCommands")
@pytest.mark.parametrize(("early", "at_the_limit"), [(False, CEILING), (True, ())])
def test_the_emergency_brake_holds_to_standstill_unless_the_nation_allows(early, at_the_limit):
    cab = Cab(early_emergency_release=early).authorized()
    cab.step(90)
    assert cab.step(81).emergency_causes == CEILING
    assert cab.step(80).emergency_causes == at_the_limit
    assert cab.step(0) == Commands()


@pytest.mark.rule("EtcsStatusAndCommands")
def test_an_indication_lasts_until_the_target_speed():
    cab = Cab().authorized(temporary_speeds=(limit(1000, 1100, 40),))
    cab.at(830, 72)
    assert (cab.at(831, 41), cab.speed.etcs_status) == (Commands(), Status.INDICATION)
    assert (cab.at(832, 40), cab.speed.etcs_status) == (Commands(), Status.NORMAL)


@pytest.mark.rule("EtcsBrakeCommands")
def test_without_interfaces_the_emergency_brake_stands_in_for_the_service_brake():
    cab = Cab(replace(TRAIN, has_service_brake=False, has_traction_cut_off=False)).authorized(1000)
    assert cab.step(86) == Commands((EmergencyCause.ETCS_NO_SERVICE_BRAKE,))
    assert cab.step(80) == cab.at(730, 72) == Commands()


@pytest.mark.rule("EtcsBrakeCommands", "EtcsBackgroundCurves")
def test_a_supervised_train_without_curves_is_braked():
    cab = Cab(replace(TRAIN, safe_brake_m_s2=constant(0.3))).authorized()
    steep = TrackMessage(track(gradients=(slope(-1000, 9000, -38),)))
    assert cab.step(20, message=steep).emergency_causes == (EmergencyCause.ETCS_MISSING_CURVES,)


@pytest.mark.rule("EtcsMonitoringType")
@pytest.mark.parametrize(
    ("front_m", "monitoring"),
    [
        (401.9, MonitoringType.CEILING),
        (402.1, MonitoringType.TARGET),
        (968.4, MonitoringType.TARGET),
        (968.5, MonitoringType.RELEASE),
    ],
)
def test_the_type_of_monitoring_changes_at_the_pre_indication_and_the_release(front_m, monitoring):
    """72 km/h reads 2.89 km/h low at worst: 20.8 m/s for 2 s and 216.4 m, then 17 s at 20 m/s make
    598 m before the SvL. For 18 km/h: 5.56 m/s for 2 s and 15.4 m, then 1 s at 5 m/s."""
    end = authority(1000, release_speed_mm_s=5000)
    cab = Cab().authorized(end, static_speeds=(limit(-1000, 9000, 72),))
    cab.at(front_m, 10)
    assert cab.speed.etcs_monitoring is monitoring


@pytest.mark.rule("EtcsReleaseSpeed", "EtcsStatusAndCommands")
def test_near_the_eoa_only_the_release_speed_counts():
    cab = Cab().authorized(authority(1000, release_speed_mm_s=5000))
    assert cab.at(966, 21).service_causes == SERVICE
    assert (cab.at(999, 18), cab.speed.etcs_status) == (Commands(), Status.INDICATION)
    assert cab.step(18.01) == cab.step(1) == Commands((EmergencyCause.ETCS_RELEASE_SPEED,))
    assert cab.step(0) == Commands()


@pytest.mark.rule("EtcsReleaseSpeed")
@pytest.mark.parametrize(
    ("more", "release_kmh"),
    [
        ({"release_source": ReleaseSource.NATIONAL}, 40),
        ({"release_source": ReleaseSource.ON_BOARD}, 34),
        ({"release_source": ReleaseSource.NATIONAL, "end_speed_mm_s": 3000}, 0),
    ],
)
def test_the_release_speed_comes_from_where_the_authority_says(more, release_kmh):
    cab = Cab().authorized(authority(1000, 204.5, **more))
    assert cab.speed.etcs_release_speed_mm_s == mm_s(release_kmh)


@pytest.mark.rule("EtcsReleaseSpeed")
def test_the_release_speed_rests_on_the_last_balise_and_its_accuracy():
    """Tripped 2 + 10 + 10 m on, it has 70.5 m left: enough for 34 km/h read 2.09 too low."""
    end = authority(1000, 92.5, release_source=ReleaseSource.ON_BOARD)
    cab = Cab().authorized(end, links=(Link(1, 900_000, 1000),))
    cab.at(900, 10, balise=Balise(1))
    assert cab.speed.etcs_release_speed_mm_s == mm_s(34)


@pytest.mark.rule("EtcsReleaseSpeed", "EtcsEBI")
@pytest.mark.parametrize(("gaining_mm_s2", "causes"), [(0, ()), (1300, TARGET)])
def test_under_a_computed_release_speed_a_train_that_gains_speed_is_braked_for_the_svl(
    gaining_mm_s2, causes
):
    """From 72 km/h at the EOA, 240 m are needed; 2 s at 1.3 m/s2 make that 298 m, of 280."""
    train = replace(TRAIN, traction_cut_off_s=2.0, has_traction_cut_off=False)
    end = authority(1000, 280, release_source=ReleaseSource.ON_BOARD)
    cab = Cab(train).authorized(end, links=(Link(1, 990_000, 0),))
    cab.at(990, 10, balise=Balise(1))
    assert cab.at(1000, 72, acceleration_mm_s2=gaining_mm_s2).emergency_causes == causes
    assert cab.speed.etcs_monitoring is MonitoringType.RELEASE


@pytest.mark.rule("EtcsTrackDatabase")
@pytest.mark.parametrize(("end_m", "held_mm"), [(600, 600_000), (1500, 1_000_000)])
def test_an_authority_without_profiles_shortens_but_never_extends(end_m, held_mm):
    cab = Cab().authorized(1000)
    cab.step(message=TrackMessage(Track(authority(end_m))))
    assert cab.speed.etcs_target_distance_mm == held_mm


@pytest.mark.rule("EtcsTargets")
def test_the_target_shown_is_the_most_restrictive_and_not_the_nearest():
    cab = Cab().authorized(1000, temporary_speeds=(limit(900, 950, 70),))
    cab.at(500, 50)
    shown = (cab.speed.etcs_target, cab.speed.etcs_target_distance_mm)
    assert shown == (TargetKind.SUPERVISED_LOCATION, 500_000)


@pytest.mark.rule("EtcsMRSP", "EtcsTargets")
def test_a_very_short_section_never_lifts_the_permitted_speed():
    speeds = (limit(-1000, 500, 30), limit(500, 501, 80), limit(501, 9000, 60))
    cab = Cab().authorized(static_speeds=speeds)
    for half_metres in range(980, 1260):
        cab.at(half_metres / 2, 25)
        assert cab.speed.etcs_permitted_speed_mm_s == mm_s(30 if half_metres < 1240 else 60)


@pytest.mark.rule("EtcsReleaseSpeed")
@pytest.mark.parametrize(
    ("level", "error_m", "overrun_m"), [(2, 0, 2 + 10 + 10), (1, 0, 5 + 22), (2, 14, 30)]
)
@pytest.mark.parametrize(("left_m", "release_kmh"), [(70.28, 33), (70.29, 34)])
def test_the_release_speed_allows_for_where_the_trip_comes(
    level, error_m, overrun_m, left_m, release_kmh
):
    """34 km/h may be 10.024 m/s, which take 70.284 m to stop. Level 1 trips by the antenna."""
    end = authority(1000, overrun_m + left_m, release_source=ReleaseSource.ON_BOARD)
    cab = Cab(replace(TRAIN, antenna_to_front_mm=5000), Level(level))
    cab.authorized(end, links=(Link(1, 900_000, 1000),)).at(905, 10, balise=Balise(1))
    cab.step(10, error_m=error_m)
    assert cab.speed.etcs_release_speed_mm_s == int(release_kmh / 0.0036)


@pytest.mark.rule("EtcsSupervisionLimits", "EtcsTargets")
def test_the_limits_are_shown_as_speeds():
    """240 m before the SvL, each is the speed that stops there after 2, 3, 5, 7 and 12 s."""
    cab = Cab().authorized(1000)
    cab.at(760, 10)
    speed = cab.speed
    assert [
        speed.etcs_ebi_speed_mm_s,
        speed.etcs_sbi_speed_mm_s,
        speed.etcs_warning_speed_mm_s,
        speed.etcs_permitted_speed_mm_s,
        speed.etcs_indication_speed_mm_s,
    ] == [int(1000 * ((lead_s**2 + 480) ** 0.5 - lead_s)) for lead_s in (2, 3, 5, 7, 12)]
    assert (speed.etcs_target_distance_mm, speed.etcs_target_speed_mm_s) == (240_000, 0)


@pytest.mark.rule("EtcsTargets")
def test_a_limit_of_authority_is_a_target_with_its_speed():
    cab = Cab().authorized(authority(1000, end_speed_mm_s=5000))
    shown = (cab.speed.etcs_target, cab.speed.etcs_target_speed_mm_s)
    assert shown == (TargetKind.LIMIT_OF_AUTHORITY, 5000)


@pytest.mark.rule("EtcsEBI")
@pytest.mark.parametrize(
    ("reading", "ebi_mm_s"),
    [({"under_reading_mm_s": 2000}, 18_000), ({"acceleration_mm_s2": 250}, 19_522)],
)
def test_the_ebi_falls_for_a_train_that_reads_low_or_gains_speed(reading, ebi_mm_s):
    """20.022 m/s after 2 s at 0.25 m/s2 have taken 39.5 m, and take 200.4 m more to stop."""
    cab = Cab().authorized(1000)
    cab.at(760, 10, **reading)
    assert cab.speed.etcs_ebi_speed_mm_s == ebi_mm_s


@pytest.mark.rule("EtcsStatusAndCommands")
@pytest.mark.parametrize(
    ("end", "front_m", "speed_kmh"),
    [(5000, 0, 90), (1000, 770, 72), (authority(1000, release_speed_mm_s=5000), 999, 19)],
)
def test_the_status_is_intervention_for_as_long_as_any_emergency_brake_holds(
    end, front_m, speed_kmh
):
    cab = Cab().authorized(end)
    cab.at(front_m, speed_kmh)
    assert len(cab.step(1).emergency_causes) == 1
    assert cab.speed.etcs_status is Status.INTERVENTION


@pytest.mark.rule("EtcsMonitoringType")
def test_release_speed_monitoring_starts_at_the_sbi_of_the_eoa_if_the_svl_is_far():
    """18 km/h take 12.5 m to stop by the service brake, after 1 s."""
    cab = Cab().authorized(authority(1000, 500, release_speed_mm_s=5000))
    for front_m, monitoring in ((982.5, MonitoringType.TARGET), (982.501, MonitoringType.RELEASE)):
        cab.at(front_m, 10)
        assert cab.speed.etcs_monitoring is monitoring


@pytest.mark.rule("EtcsMRSP", "EtcsTargets")
@pytest.mark.parametrize(
    ("front_m", "ceiling_kmh", "target_kmh"),
    [(489.999, 80, 40), (490, 40, 0), (829.999, 40, 0), (830, 80, 0)],
)
def test_a_limit_counts_from_the_maximum_front_to_the_minimum_tail(
    front_m, ceiling_kmh, target_kmh
):
    cab = Cab().authorized(temporary_speeds=(limit(500, 700, 40),))
    cab.at(front_m, 10, error_m=10)
    assert cab.speed.etcs_ceiling_speed_mm_s == mm_s(ceiling_kmh)
    assert cab.speed.etcs_target_speed_mm_s == mm_s(target_kmh)


@pytest.mark.rule("EtcsReleaseSpeed", "EtcsSupervisionLimits")
def test_in_release_speed_monitoring_every_limit_shown_is_the_release_speed():
    cab = Cab().authorized(authority(1000, release_speed_mm_s=5000))
    cab.at(999, 10)
    speed = cab.speed
    assert speed.etcs_ebi_speed_mm_s == speed.etcs_sbi_speed_mm_s == 5000
    assert speed.etcs_warning_speed_mm_s == speed.etcs_permitted_speed_mm_s == 5000
