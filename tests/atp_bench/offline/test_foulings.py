import copy

import pytest


@pytest.fixture
def diamond(line):
    """The line, crossed at 1000 m by the 600 m mark of another. Each has a signal before that."""
    main = line["tracks"][0]
    other = copy.deepcopy(main) | {"name": "other", "platforms": []}
    main["signals"] = [{"name": "M", "at": "900 m"}]
    other["signals"] = [{"name": "O", "at": "500 m"}]
    line["tracks"].append(other)
    line["routes"] = [{"name": "across", "signal": "O"}]
    line["crossings"] = [
        {"name": "X", "tracks": ["main", "other"], "at": ["1000 m", "600 m"], "fouling": "12 m"}
    ]
    return line


def extents(site):
    blocks = {block.id: block for block in site.world.tracks}
    return {
        fouling.name: [
            [(blocks[each].start_m, blocks[each].start_m + blocks[each].length_m) for each in side]
            for side in fouling.sides
        ]
        for fouling in site.world.foulings
    }


def test_a_point_has_no_fouling_zone_unless_it_is_given(fork, build):
    assert extents(build(fork)) == {}


def test_a_points_zone_is_whole_blocks_of_both_branches(fork, build):
    fork["points"][0]["fouling"] = "30 m"
    fork["tracks"][2]["blocks"] = [{"from": "2000 m"}, {"from": "2010 m"}]
    assert extents(build(fork)) == {"point P": [[(2000, 2030)], [(2000, 2010), (2010, 2030)]]}


def test_a_crossings_zone_reaches_both_ways_along_both_tracks(diamond, build):
    assert extents(build(diamond)) == {"crossing X": [[(988, 1012)], [(588, 612)]]}


@pytest.mark.parametrize(
    ("at", "direction", "refused"),
    [
        ("2029 m", "down", True),
        ("2030 m", "down", False),
        ("2030 m", "up", True),
        ("2031 m", "up", False),
    ],
)
def test_no_train_waits_at_a_signal_in_a_zone(fork, build, refusal, at, direction, refused):
    fork["points"][0]["fouling"] = "30 m"
    fork["tracks"][1]["signals"] = [{"name": "S", "at": at, "direction": direction}]
    if refused:
        assert "point 'P': signal 'S' stands in its fouling zone, from 2000 m" in refusal(fork)
    else:
        assert build(fork).world.foulings


def test_a_zone_longer_than_a_branch_is_refused(fork, refusal):
    fork["points"][0]["fouling"] = "501 m"
    cause = "point 'P': its fouling zone from 2000 m to 2501 m of track 'left' does not fit"
    assert cause in refusal(fork)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"tracks": ["main", "othr"]}, "there is no track 'othr'. Did you mean 'other'?"),
        ({"at": ["1000 m", "5 m"]}, "from -7 m to 17 m of track 'other' does not fit"),
        ({"at": ["1000 m", "400 m"]}, "no route runs over it on track 'other'"),
        ({"tracks": ["main", "main"], "at": ["1000 m", "1010 m"]}, "sides of its fouling zone"),
        ({"fouling": "0 m"}, "crossings[1].fouling"),
    ],
)
def test_a_faulty_crossing_is_refused(diamond, refusal, change, cause):
    diamond["crossings"][0] |= change
    assert cause in refusal(diamond)


def test_automatic_routes_may_not_cross(diamond, refusal):
    del diamond["routes"]
    cause = "route 'O': it fouls 'M' at crossing 'X', so they cannot both be automatic"
    assert cause in refusal(diamond)
