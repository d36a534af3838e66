import pytest

from atp_runtime.data.track_objects import (
    BeaconVariant,
    Calibration,
    Connection,
    Neighbour,
    Variant,
    ZoneKind,
)
from atp_runtime.data.vital_data import read_vital_data
from cpu_emul.layout import Guarded, PlatformEdge, Stretch, Way
from net.vocabulary import Direction, TrackSide


def map_of(site):
    return read_vital_data(site.vital_data).track_map


def list_beacons(track, *positions):
    track |= {"lay_beacons": False, "beacons": [{"at": f"{at} m"} for at in positions]}


def test_each_way_over_a_point_carries_the_variant_that_proves_it(fork, build):
    site = build(fork)
    (point,), blocks = site.signalling.points, map_of(site).blocks
    normal, reverse = point.normal, point.reverse
    assert normal != reverse
    assert blocks[1].up.connections == (Connection(2, False, normal), Connection(3, False, reverse))
    assert blocks[3].down.connections == (Connection(1, False, reverse, normal),)
    assert site.world.tracks[0].up == (Way(2, False, 1, False), Way(3, False, 1, True))


def test_a_limit_is_rounded_down_for_the_atp_but_not_in_the_truth(line, build):
    line["tracks"][0]["limits"].append({"from": "1 km", "speed": "90 km/h"})
    line["tracks"][0]["up_end"] = "Open"
    site = build(line)
    block = map_of(site).blocks[1]
    assert [limit.speed_mm_s for limit in block.speed_limits] == [22_222, 25_000]
    assert site.world.tracks[0].limits_kmh == (Stretch(0, 1000, 80), Stretch(1000, 2000, 90))
    assert (block.up.open_end, block.down.open_end) == (True, False)


def test_what_spans_a_joint_is_clipped_into_both_blocks(line, build):
    line["tracks"][0]["blocks"] = [{"from": "0 m"}, {"from": "1750 m"}]
    zone = {"name": "Z", "kind": "bsr", "from": "1 km", "to": "1750 m", "speed": "30 km/h"}
    line["tracks"][0]["zones"] = [zone]
    site = build(line)
    first, second = site.world.tracks
    assert first.platforms[1] == PlatformEdge(2, 1696, 1750, TrackSide.RIGHT, psd=2)
    assert second.platforms == (PlatformEdge(2, 0, 54, TrackSide.RIGHT, psd=2),)
    assert (first.speed_restrictions, second.speed_restrictions) == (
        (Guarded(1, 1000, 1750, 30),),
        (),
    )
    vpez, psd = map_of(site).blocks[2].zones
    assert (vpez.kind, psd.kind, psd.high_mm) == (ZoneKind.VPEZ, ZoneKind.PSD, 54_000)
    assert psd.variant == site.signalling.psds[0].variant


@pytest.mark.parametrize(
    ("direction", "block", "abscissa_mm"), [("up", 1, 250_000), ("down", 2, 0)]
)
def test_a_signal_ends_the_block_before_it(line, build, direction, block, abscissa_mm):
    signal = {"name": "S", "at": "250 m", "direction": direction, "overlap": "50 m"}
    line["tracks"][0]["signals"] = [signal]
    (signal,) = map_of(build(line)).blocks[block].signals
    assert signal.abscissa_mm == abscissa_mm
    assert signal.overlap_variant.section_index == signal.variant.section_index + 1


def test_neighbours_are_found_through_each_branch_and_over_a_pole(fork, build):
    main, left, right = fork["tracks"]
    del left["up_end"], right["up_end"]
    fork["joints"] = [{"ends": ["left.up", "right.up"]}]
    list_beacons(main, 400, 800, 1200, 1600, 1950)
    list_beacons(left, 2100, 2450)
    list_beacons(right, 2020, 2400)
    beacons = map_of(build(fork)).beacons
    assert set(beacons[5].neighbours) == {
        Neighbour(4, Direction.DOWN, 350_000),
        Neighbour(6, Direction.UP, 150_000),
        Neighbour(8, Direction.UP, 70_000),
    }
    assert beacons[7].neighbour(9) == Neighbour(9, Direction.UP, 150_000, pole_between=True)


def test_a_couple_serves_only_where_a_beacon_is_far_enough_to_verify_it(line, build, refusal):
    track = line["tracks"][0]
    list_beacons(track, 371, 400, 460, 490, 900, 1300, 1700)
    track["beacons"][1]["calibrates"] = True
    beacons = map_of(build(line)).beacons
    assert (beacons[2].calibrations, beacons[3].calibrations) == ((Calibration(3, (4,)),), ())
    track["beacons"][3]["at"] = "489 m"
    assert "no neighbour 30 m or more away to verify it" in refusal(line)


def test_a_telegram_tells_what_is_under_the_train_and_ahead(line, build):
    track = line["tracks"][0]
    track["signals"] = [{"name": "behind", "at": "950 m"}, {"name": "ahead", "at": "1100 m"}]
    track["zones"] = [
        {"name": name, "kind": "protection", "from": f"{at} m", "to": f"{at + 10} m"}
        for name, at in (("left_behind", 800), ("under", 900))
    ]
    track["beacons"] = [
        {"at": "1000 m", "block_mode": {}},
        {"at": "1050 m", "block_mode": {"tells": ["behind"], "validity": "3 s"}},
    ]
    site = build(line)
    plans = site.signalling
    automatic, listed = (
        each.block_mode for each in map_of(site).beacons.values() if each.block_mode
    )
    expected = [plans.protection_zones[1], plans.signals[1], plans.psds[0]]
    assert [each.variant for each in automatic.variants] == [each.variant for each in expected]
    assert listed.variants == (BeaconVariant(plans.signals[0].variant, 30),)


def test_a_full_line_section_overflows_into_the_next(line, build, refusal):
    def signals(count):
        return [{"name": f"S{at}", "at": f"{400 + 50 * at} m"} for at in range(count)]

    line["tracks"][0] |= {"to": "30 km", "signals": signals(225)}
    variants = [plan.variant for plan in build(line).signalling.signals]
    assert variants[223:] == [Variant(1, 223, 1, 223), Variant(2, 0, 1, 224)]
    line["tracks"][0]["signals"] = signals(512)
    assert "CBI 1: 513 variants" in refusal(line)


@pytest.mark.slow
def test_the_map_holds_3000_blocks_and_7000_beacons_and_no_more(line, build, refusal):
    track = line["tracks"][0]
    track["to"] = "700 km"
    track["blocks"] = [{"from": f"{at * 233} m"} for at in range(3000)]
    list_beacons(track, *range(50, 700_000, 100))
    track_map = map_of(build(line))
    assert (len(track_map.blocks), len(track_map.beacons)) == (3000, 7000)
    track["beacons"].append({"at": "20 m"})
    assert "7001 beacons" in refusal(line)
    track["blocks"].append({"from": "699.9 km"})
    assert "3001 blocks" in refusal(line)
