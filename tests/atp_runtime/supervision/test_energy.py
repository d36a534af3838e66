"""Most tests use a train with no traction and no latency, and a brake of 1 m/s2.

At 20 m/s it runs 2 m in the cycle before the brake is ordered, and stops in 200 m more.
"""

import pytest

from atp_runtime.authority.result import Authority
from atp_runtime.data.settings.supervision import TractionStep
from atp_runtime.data.track_map import TrackMap
from atp_runtime.data.track_objects import Connection, Descent, Signal, SpeedSection, Zone, ZoneKind
from atp_runtime.localization.result import Position
from atp_runtime.supervision.energy import EnergySupervision
from atp_runtime.supervision.limits import LimitKind
from net.records import replace
from net.vocabulary import Direction
from tests.atp_runtime.supervision.scene import (
    AUTHORIZED,
    STOPPED,
    Trackside,
    at_speed,
    inputs,
    placed,
    settings_with,
    variant,
)
from tests.maps import block, straight_line, vital_data

UP, DOWN = Direction.UP, Direction.DOWN
KMH_30, KMH_40, KMH_60, KMH_80 = 8333, 11_111, 16_666, 22_222
OPEN = inputs()
BLOCK_MODE = inputs(block_mode_used=True)
RESTRICTIVE = Trackside()
zone_rule = pytest.mark.rule("ZoneVSLnotExceed")
point_rule = pytest.mark.rule("PointVSLnotExceed")


def line(blocks=None, second=None, **settings):
    """2 km whose limit is 30 m/s. `second` changes the block from 500 m to 1000 m."""
    if blocks is None:
        blocks = fast_blocks()
    blocks[1] = replace(blocks[1], **second or {})
    plain = {
        "eb_traction_cutoff_latency_ms": 0,
        "eb_traction_to_braking_latency_ms": 0,
        "traction_max_acc": (TractionStep(0, 0),),
        "eb_guaranteed_normal_grip_mm_s2": 1000,
        "eb_guaranteed_reduced_grip_mm_s2": 500,
        "mp_auth_altitude_max_error_mm": 0,
    }
    return vital_data(blocks, settings=settings_with(**plain | settings))


def fast_blocks(count=4):
    limits = (SpeedSection(0, 500_000, 30_000),)
    return [replace(each, speed_limits=limits) for each in straight_line(count)]


def sections(*rows):
    return {"speed_limits": tuple(SpeedSection(*row) for row in rows)}


def with_descents(each, *descents, direction=UP, worst_mm_s2=0):
    heading = replace(each.heading(direction), descents=descents, worst_descent_mm_s2=worst_mm_s2)
    return replace(each, **{direction.name.lower(): heading})


def check(data, front_mm, speed_mm_s=20_000, given=OPEN, variants=RESTRICTIVE, **options):
    authority = options.pop("authority", AUTHORIZED)
    energy = EnergySupervision(data)
    position = placed(data, front_mm, variants=variants, **options)
    over = energy.step(given, at_speed(speed_mm_s), variants, position, authority)
    assert over is (energy.violated_limit is not None)
    return energy


def assert_trips_at(front_mm, kind, data, *arguments, **options):
    """And not a millimetre earlier."""
    earlier_mm = front_mm - options.get("direction", UP)
    assert check(data, earlier_mm, *arguments, **options).violated_limit is None
    energy = check(data, front_mm, *arguments, **options)
    assert energy.violated_limit is kind
    return energy


def assert_lifted_at(front_mm, kind, data, *arguments, **options):
    earlier_mm = front_mm - options.get("direction", UP)
    energy = check(data, earlier_mm, *arguments, **options)
    assert energy.violated_limit is kind
    assert not energy.zone_vsl_not_exceed
    assert energy.violated_limit_distance_mm == 0
    assert check(data, front_mm, *arguments, **options).violated_limit is None


@zone_rule
@pytest.mark.parametrize(("speed_mm_s", "kind"), [(29_165, None), (29_166, "TRAIN_MAXIMUM_SPEED")])
def test_the_trains_own_limit_of_105_kmh_may_not_be_reached(speed_mm_s, kind):
    assert check(line(), 300_000, speed_mm_s).violated_limit is (kind and LimitKind[kind])


@zone_rule
@pytest.mark.parametrize(
    ("direction", "uncertainty_mm", "clear_mm"),
    [(UP, 0, 820_000), (UP, 7000, 827_000), (DOWN, 0, 380_000)],
)
def test_a_limit_holds_until_the_tail_has_cleared_it(direction, uncertainty_mm, clear_mm):
    data = line(second=sections((0, 200_000, KMH_40), (200_000, 500_000, KMH_80)))
    options = {"direction": direction, "uncertainty_mm": uncertainty_mm}
    assert_lifted_at(clear_mm, LimitKind.PSR, data, KMH_40, **options)
    assert check(data, 650_000, KMH_40 - 1, **options).violated_limit is None


@point_rule
@pytest.mark.parametrize("target_mm", [1_000_000, 520_000])
def test_the_curve_to_a_speed_target_is_exact(target_mm):
    # (22.222² - 11.111²) / 2 = 185.181 m, after 2.223 m of the last cycle.
    blocks = fast_blocks()
    index, low_mm = divmod(target_mm, 500_000)
    limits = sections((0, low_mm, 30_000), (low_mm, 500_000, KMH_40))
    blocks[index] = replace(blocks[index], **limits)
    energy = assert_trips_at(target_mm - 187_404, LimitKind.PSR, line(blocks), KMH_80)
    assert (energy.zone_vsl_not_exceed, energy.point_vsl_not_exceed) == (True, False)
    assert energy.violated_limit_id == index + 1
    assert energy.violated_limit_speed_mm_s == KMH_40
    assert energy.violated_limit_distance_mm == 187_404
    assert energy.violated_limit_energy_mm2_s2 == KMH_40**2 + 2000 * 185_181
    assert energy.prediction.train_energy_mm2_s2 == KMH_80**2


@zone_rule
def test_a_limit_becomes_a_zone_where_the_brake_bites():
    data = line(second=sections((0, 500_000, 10_000)))
    assert check(data, 497_999).zone_vsl_not_exceed
    assert not check(data, 498_000).zone_vsl_not_exceed


@zone_rule
@point_rule
def test_a_very_short_section_never_raises_the_permitted_speed():
    limits = sections((0, 200_000, KMH_30), (200_000, 201_000, KMH_80), (201_000, 500_000, KMH_60))
    data = line(second=limits)
    for front_mm in range(690_000, 830_000, 500):
        limit_mm_s = KMH_30 if front_mm < 820_000 else KMH_60
        assert check(data, front_mm, limit_mm_s).violated_limit_speed_mm_s == limit_mm_s
        assert check(data, front_mm, limit_mm_s - 1).violated_limit is None


@point_rule
def test_a_slope_counts_in_both_directions():
    """30 per mille is 0.295 m/s2 downhill, and 0.255 uphill once rotating masses soften it."""
    blocks = [with_descents(each, Descent(0, 500_000, -255)) for each in fast_blocks()]
    falling = Descent(0, 500_000, 295)
    data = line([with_descents(each, falling, direction=DOWN, worst_mm_s2=295) for each in blocks])
    # Uphill: 2.223 m, then 22.222² / 2.51 = 196.739 m.
    assert_trips_at(2_000_000 - 198_962, LimitKind.CLOSED_TRACK_END, data, KMH_80)
    # Downhill: 0.15 s take it to 22.267 m/s in 2.226 m, then 22.267² / 1.41 = 351.644 m.
    assert_trips_at(353_870, LimitKind.CLOSED_TRACK_END, data, KMH_80, direction=DOWN)


@point_rule
def test_the_curve_adds_up_grip_and_gradients_across_blocks():
    # 100 m of reduced grip shed 100 m²/s², 50 m at 1.2 m/s2 shed 120, and 180 are left for 90 m.
    blocks = fast_blocks()
    blocks[0] = with_descents(
        blocks[0], Descent(0, 400_000, 0), Descent(400_000, 500_000, 0, reduced_grip=True)
    )
    blocks[1] = with_descents(blocks[1], Descent(0, 50_000, -200), Descent(50_000, 500_000, 0))
    zone = Zone(ZoneKind.PROTECTION, 1, 50_000, 60_000, variant=variant(1))
    assert_trips_at(308_000, LimitKind.PROTECTION_ZONE, line(blocks, {"zones": (zone,)}))


@point_rule
@pytest.mark.parametrize("descent_mm_s2", [300, 373])
def test_a_train_is_kept_off_a_slope_that_beats_its_brake(descent_mm_s2):
    blocks = fast_blocks()
    blocks[2] = with_descents(blocks[2], Descent(0, 500_000, descent_mm_s2))
    data = line(blocks, eb_guaranteed_normal_grip_mm_s2=300)
    # From 6 m/s: 0.6 m, then 60 m.
    assert_trips_at(939_400, LimitKind.SLOPE_BEATS_BRAKE, data, 6000)
    assert_lifted_at(1_505_000, LimitKind.SLOPE_BEATS_BRAKE, data, 6000, uncertainty_mm=5000)


@point_rule
def test_a_brake_that_holds_nowhere_allows_no_motion():
    data = line(eb_guaranteed_normal_grip_mm_s2=0)
    assert check(data, 300_000, 0).violated_limit is LimitKind.SLOPE_BEATS_BRAKE


@zone_rule
@point_rule
def test_a_tsr_applies_between_its_own_ends_only():
    given = inputs({2: SpeedSection(300_000, 350_000, 10_000)})
    energy = assert_trips_at(648_000, LimitKind.TSR, line(), given=given)
    assert (energy.violated_limit_id, energy.violated_limit_speed_mm_s) == (2, 10_000)
    assert_lifted_at(970_000, LimitKind.TSR, line(), given=given)
    assert_trips_at(1_002_000, LimitKind.TSR, line(), given=given, direction=DOWN)


@pytest.mark.rule("TSRcontrolInhibition")
@pytest.mark.parametrize(("inhibited", "kind"), [(False, LimitKind.TSR), (True, None)])
def test_the_default_restriction_of_a_silent_lc_can_be_inhibited(inhibited, kind):
    given = inputs(tsr_control_inhibition=inhibited)
    given = replace(given, tsr_table=replace(given.tsr_table, current_lcs=frozenset()))
    assert check(line(), 300_000, 6944, given).violated_limit is kind
    assert check(line(), 300_000, 6943, given).violated_limit is None


@zone_rule
@point_rule
@pytest.mark.parametrize(
    ("zone_kind", "kind", "trip_mm"),
    [
        (ZoneKind.PSD, LimitKind.PSD_ZONE, 398_000),
        (ZoneKind.PROTECTION, LimitKind.PROTECTION_ZONE, 398_000),
        (ZoneKind.BSR, LimitKind.BSR, 448_000),
    ],
)
def test_a_zone_limits_the_train_while_it_is_restrictive(zone_kind, kind, trip_mm):
    zone = Zone(zone_kind, 9, 100_000, 200_000, variant=variant(1), speed_mm_s=10_000)
    data = line(second={"zones": (Zone(ZoneKind.VPEZ, 1, 0, 500_000), zone)})
    assert assert_trips_at(trip_mm, kind, data).violated_limit_id == 9
    assert_lifted_at(820_000, kind, data)
    assert check(data, 650_000, variants=Trackside(variant(1))).violated_limit is None
    assert check(data, 650_000, 0).violated_limit is (None if kind is LimitKind.BSR else kind)


@zone_rule
@point_rule
def test_an_unauthorized_zc_is_closed_except_in_block_mode():
    data = line(second={"zc": 2})
    assert assert_trips_at(298_000, LimitKind.UNAUTHORIZED_ZC, data).violated_limit_id == 2
    assert_lifted_at(1_120_000, LimitKind.UNAUTHORIZED_ZC, data)
    assert_lifted_at(380_000, LimitKind.UNAUTHORIZED_ZC, data, direction=DOWN)
    assert check(data, 700_000, given=BLOCK_MODE).violated_limit is None


@zone_rule
@point_rule
@pytest.mark.parametrize(
    ("eoa_distance_mm", "zone_kept", "point_kept", "distance_mm"),
    [
        (212_001, True, True, None),
        (212_000, True, False, 202_000),
        (12_001, True, False, 2001),
        (12_000, False, True, 2000),
        (4000, False, True, 0),
    ],
)
def test_the_authority_is_measured_from_the_maximum_front(
    eoa_distance_mm, zone_kept, point_kept, distance_mm
):
    authority = replace(AUTHORIZED, eoa_distance_mm=eoa_distance_mm)
    energy = check(line(), 300_000, authority=authority, uncertainty_mm=10_000)
    assert (energy.zone_vsl_not_exceed, energy.point_vsl_not_exceed) == (zone_kept, point_kept)
    assert energy.violated_limit_distance_mm == distance_mm
    assert energy.violated_limit is (None if distance_mm is None else LimitKind.END_OF_AUTHORITY)


SIGNAL = Signal(5, 100_000, UP, variant(1), variant(2), overlap_mm=50_000)


@point_rule
@pytest.mark.parametrize(
    ("signal", "variants", "timer", "kind", "trip_mm"),
    [
        (SIGNAL, RESTRICTIVE, False, LimitKind.SIGNAL, 398_000),
        (SIGNAL, Trackside(variant(2)), False, LimitKind.OVERLAP_END, 448_000),
        (SIGNAL, RESTRICTIVE, True, LimitKind.OVERLAP_END, 448_000),
        (replace(SIGNAL, overlap_variant=None), RESTRICTIVE, True, LimitKind.SIGNAL, 398_000),
    ],
)
def test_block_mode_stops_at_a_signal_or_its_overlap(signal, variants, timer, kind, trip_mm):
    data = line(second={"signals": (signal,)})
    authority = replace(AUTHORIZED, overlap_timer_permissive=timer)
    options = {"given": BLOCK_MODE, "variants": variants, "authority": authority}
    assert assert_trips_at(trip_mm, kind, data, **options).violated_limit_id == 5


@zone_rule
def test_only_a_restrictive_signal_that_faces_the_train_in_block_mode_counts():
    data = line(second={"signals": (SIGNAL,)})
    assert_lifted_at(600_001, LimitKind.SIGNAL, data, given=BLOCK_MODE)
    assert check(data, 590_000).violated_limit is None
    assert check(data, 610_000, given=BLOCK_MODE, direction=DOWN).violated_limit is None
    assert check(data, 590_000, 20_000, BLOCK_MODE, Trackside(variant(1))).violated_limit is None


def junction():
    """Block 1 leads to 2, or over the reverse branch to 3, whose limit is 10 m/s."""
    normal, reverse = variant(1), variant(2)
    return line(
        [
            block(1, 500_000, up=[Connection(2, False, normal), Connection(3, False, reverse)]),
            block(2, 500_000, down=[Connection(1, False, normal, reverse)]),
            block(3, 500_000, down=[Connection(1, False, reverse, normal)], speed_mm_s=10_000),
        ]
    )


@point_rule
def test_the_look_ahead_follows_a_point_and_stops_at_one_that_is_not_set():
    normal, reverse = Trackside(variant(1)), Trackside(variant(2))
    assert_trips_at(298_000, LimitKind.UNCONTROLLED_POINT, junction())
    assert_trips_at(348_000, LimitKind.PSR, junction(), variants=reverse)
    assert check(junction(), 490_000, variants=normal).violated_limit is None
    assert_trips_at(
        702_000, LimitKind.POINT_SET_AGAINST, junction(), variants=reverse, direction=DOWN
    )


@zone_rule
def test_a_point_that_loses_detection_under_the_train_is_a_violation():
    data = junction()
    position = placed(data, 550_000, variants=Trackside(variant(1)))
    energy = EnergySupervision(data)
    assert energy.step(OPEN, STOPPED, RESTRICTIVE, position, AUTHORIZED)
    assert energy.violated_limit is LimitKind.UNCONTROLLED_POINT


@point_rule
def test_track_ends():
    assert_trips_at(1_798_000, LimitKind.CLOSED_TRACK_END, line())
    buffered = line(closed_track_end_speed_mm_s=2000)
    assert_trips_at(1_800_000, LimitKind.CLOSED_TRACK_END, buffered)
    blocks = fast_blocks()
    blocks[3] = replace(blocks[3], up=replace(blocks[3].up, open_end=True))
    assert_trips_at(1_788_000, LimitKind.OPEN_TRACK_END, line(blocks))


@point_rule
@pytest.mark.parametrize(("visible_mm", "kind"), [(200_001, None), (200_000, "END_OF_VISIBILITY")])
def test_the_train_must_be_able_to_stop_within_what_is_looked_at(visible_mm, kind):
    data = line()
    authority = replace(data.settings.authority, eoa_max_distance_mm=visible_mm)
    data.settings = replace(data.settings, authority=authority)
    assert check(data, 300_000).violated_limit is (kind and LimitKind[kind])


@pytest.mark.rule("TrainPossiblyOverEnergy")
@pytest.mark.parametrize(
    ("eoa_distance_mm", "kind"), [(140_000, "END_OF_AUTHORITY"), (160_000, "PSR")]
)
def test_the_most_demanding_violation_is_recorded(eoa_distance_mm, kind):
    # The PSR permits 100 + 2 * 98 = 296 m²/s²; the EOA 276 or 316.
    authority = replace(AUTHORIZED, eoa_distance_mm=eoa_distance_mm)
    data = line(second=sections((0, 500_000, 10_000)))
    assert check(data, 400_000, authority=authority).violated_limit is LimitKind[kind]


@pytest.mark.rule("TrainPossiblyOverEnergy")
def test_without_authority_only_restricted_manual_may_move():
    data = line()
    energy = EnergySupervision(data)
    for position, authority in (placed(data, 300_000), Authority()), (Position(), AUTHORIZED):
        assert energy.step(OPEN, STOPPED, RESTRICTIVE, position, authority)
        assert energy.violated_limit is LimitKind.NO_AUTHORITY
        assert (energy.zone_vsl_not_exceed, energy.point_vsl_not_exceed) == (False, False)
        manual = inputs(motion_protection_inhibition=True)
        assert not energy.step(manual, at_speed(40_000), RESTRICTIVE, position, authority)
        assert energy.violated_limit is None


def test_the_look_ahead_does_not_grow_with_the_line(monkeypatch):
    walked = []
    walk = TrackMap.walk
    data = line(fast_blocks(count=2000))
    position = placed(data, 400_000)
    monkeypatch.setattr(TrackMap, "walk", lambda *given: walked.append(walk(*given)) or walked[-1])
    EnergySupervision(data).step(OPEN, at_speed(20_000), RESTRICTIVE, position, AUTHORIZED)
    assert [len(path.spans) for path in walked] == [2]


@point_rule
def test_a_steep_slope_elsewhere_changes_no_curve():
    blocks = fast_blocks()
    blocks[3] = with_descents(blocks[3], Descent(0, 500_000, 900))
    data = line(blocks, sections((0, 500_000, 10_000)))
    assert_trips_at(348_000, LimitKind.PSR, data)
