import pytest

from cpu_emul.layout import Place, call_at, has_call
from net.vocabulary import Direction


@pytest.fixture
def signalled(fork):
    fork["tracks"][0]["signals"] = [{"name": "S", "at": "1900 m"}]
    fork["routes"] = [
        {"name": name, "signal": "S", "points": {"P": lie}}
        for name, lie in (("to_left", "normal"), ("to_right", "reverse"))
    ]
    fork["services"][0]["calls"] = [
        {"platform": "East", "routes": ["to_right"]},
        {"track": "right", "at": "2300 m"},
    ]
    return fork


def test_the_train_is_centred_on_a_platform_whichever_way_it_arrives(line, build):
    calls = line["services"][0]["calls"]
    calls[1]["change_cab"] = True
    calls.append({"platform": "West"})
    assert [call.place for call in build(line).world.calls] == [
        Place(1, 300.0, Direction.UP),
        Place(1, 1800.0, Direction.UP),
        Place(1, 200.0, Direction.DOWN),
    ]


def test_a_route_holds_the_blocks_and_points_from_its_signal(signalled, build):
    left, right = build(signalled).signalling.routes
    assert (left.blocks, left.normal_points, left.reverse_points) == ((2, 3), (1,), ())
    assert (right.blocks, right.normal_points, right.reverse_points) == ((2, 4), (), (1,))


@pytest.mark.parametrize(
    ("index", "keys", "cause"),
    [
        (0, {"routes": []}, "calls[2]: the train is held at signal 'S'"),
        (0, {"routes": ["to_left"]}, "it meets the end at 2500 m of track 'left'"),
        (0, {"routes": ["to_right", "to_left"]}, "gets here without route 'to_left'"),
        (0, {"routes": ["to_rite"]}, "calls[1]: there is no route 'to_rite'"),
        (0, {"at": "1805 m"}, "would not stand wholly within platform 'East'"),
        (0, {"track": "main"}, "either 'platform', or 'track' and 'at'"),
        (1, {"at": "2501 m"}, "2501 m is not on track 'right'"),
        (1, {"direction": "down"}, "the train never gets here"),
    ],
)
def test_a_service_that_cannot_be_run_is_refused(signalled, refusal, index, keys, cause):
    signalled["services"][0]["calls"][index] |= keys
    assert cause in refusal(signalled)


def test_a_facing_point_needs_its_lie(signalled, refusal):
    del signalled["routes"][0]["points"]
    assert "route 'to_left': it faces point 'P'" in refusal(signalled)


def test_a_point_that_no_route_sets_stays_as_it_lies(fork, build, refusal):
    fork["services"][0]["calls"][0] = {"track": "right", "at": "2200 m", "direction": "down"}
    assert "it meets a point set against it at 2000 m" in refusal(fork)
    fork["points"][0]["lies"] = "reverse"
    assert build(fork).world.reverse_points == (1,)


def test_the_train_needs_track_under_its_tail(line, refusal):
    line["services"][0]["calls"][0] = {"track": "main", "at": "99 m"}
    assert "there is not 100 m of track for the train" in refusal(line)


def test_a_circle_can_be_run_but_not_for_ever(line, build, refusal):
    del line["tracks"][0]["up_end"], line["tracks"][0]["down_end"]
    line["joints"] = [{"ends": ["main.up", "main.down"]}]
    calls = line["services"][0]["calls"]
    calls[1] = {"platform": "West"}
    first, second = build(line).world.calls
    assert first.place == second.place
    calls[1]["direction"] = "down"
    assert "round and round" in refusal(line)


@pytest.fixture
def shuttle(line):
    turning = [{"platform": name, "change_cab": True} for name in ("East", "West")]
    line["services"][0] |= {"repeats": True, "calls": [{"platform": "West"}, *turning]}
    return line


def test_a_service_that_repeats_goes_on_from_its_last_call_to_its_second(shuttle, build):
    calls = build(shuttle).world.calls
    assert [call_at(calls, number).name for number in range(6)] == ["West", "East"] * 3
    assert call_at(calls, 1000).place == Place(1, 200.0, Direction.DOWN)
    assert [has_call(calls, number) for number in (-1, 0, 3, 1000)] == [False, True, True, True]
    assert [has_call(calls[:2], number) for number in (1, 2)] == [True, False]


def test_a_service_that_cannot_start_its_next_lap_is_refused(shuttle, refusal):
    del shuttle["services"][0]["calls"][-1]["change_cab"]
    assert "repeats: the train never gets here" in refusal(shuttle)


def test_a_service_may_leave_the_beacons_as_they_are(line, build):
    before = build(line).world.tracks
    calls = [{"platform": "West"}, {"track": "main", "at": "1000 m"}]
    line["services"].append({"name": "short", "calls": calls, "lay_beacons": False})
    assert build(line).world.tracks == before
    del line["services"][-1]["lay_beacons"]
    assert build(line).world.tracks != before
