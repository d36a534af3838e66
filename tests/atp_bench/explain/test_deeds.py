import pytest

from atp_bench.explain.deeds import Deeds, train_concerned
from atp_bench.recording.mcap_file import Event
from net.vocabulary import End
from tests.atp_bench.actions.test_prefix import THREE

ZC = r"{upset}{to}zc\b"


def blamed(events, suspects, time_s, end=End.END_1, train=1):
    deeds = Deeds(train)
    for at_s, kind, text in events:
        deeds.note(Event(at_s * 1000, kind, text), train_concerned(text, THREE))
    return [step.text for step in deeds.blame(suspects, end, round(time_s * 1000))]


@pytest.mark.parametrize("text", ["cut zc", "KILL ZC", "drop zc->end1.ccnv", "cut end1.ccnv->zc"])
def test_a_fault_of_the_node_or_of_its_links_is_blamed(text):
    assert blamed([(1, "fault", text), (2, "fault", "cut lc")], [ZC], 100) == [text]


def test_the_latest_fault_is_not_blamed_for_what_it_cannot_do():
    assert blamed([(1, "fault", "cut lc")], [ZC], 2) == []


def test_an_action_at_the_other_end_is_not_blamed():
    events = [(1, "fault", "lock axle at end2")]
    assert blamed(events, ["lock axle{here}"], 2, End.END_1) == []
    assert blamed(events, ["lock axle{here}"], 2, End.END_2) == ["lock axle at end2"]


@pytest.mark.parametrize(
    "ending", [("end", "kill zc"), ("healing", "heal"), ("healing", "restart zc")]
)
@pytest.mark.parametrize(("time_s", "expected"), [(16, ["kill zc"]), (16.1, [])])
def test_a_fault_is_blamed_for_six_seconds_after_its_end(ending, time_s, expected):
    assert blamed([(1, "fault", "kill zc"), (10, *ending)], ["kill zc"], time_s) == expected


def test_a_fault_in_force_is_likelier_than_a_later_one_that_has_ended():
    events = [
        (1, "fault", "cut zc"),
        (2, "fault", "pause zc for 1s"),
        (3, "end", "pause zc for 1s"),
    ]
    assert blamed(events, [ZC], 5) == ["cut zc"]


def test_releasing_one_signal_leaves_another_held():
    events = [
        (1, "operation", "hold signal S1"),
        (2, "operation", "hold signal S(2"),
        (3, "operation", "release signal S(2"),
    ]
    assert blamed(events, ["hold signal"], 60) == ["hold signal S1"]


@pytest.mark.parametrize(
    ("text", "suspect", "trains"),
    [
        ("lose integrity", "lose integrity", [1]),
        ("t2.lose integrity", "lose integrity", [2]),
        ("kill t3.end1.cpu1", r"kill {end}\.cpu1", [3]),
        ("disconnect end1.ccnv from radio", "disconnect", [1]),
        ("cut zc->end1.ccnv", ZC, [1]),
        ("cut radio", ZC, [1]),
        ("t2.cut radio for 9s", ZC, [2]),
        ("cut zc", ZC, [1, 2, 3]),
        ("t1.hold signal S1", "hold signal", [1, 2, 3]),
    ],
)
def test_an_action_is_blamed_only_by_the_trains_that_it_concerns(text, suspect, trains):
    events = [(1, "fault", text)]
    assert [n for n in (1, 2, 3) if blamed(events, [suspect], 2, train=n) == [text]] == trains


def test_a_driver_who_resumes_leaves_another_waiting():
    orders = ["driver waits", "t2.driver waits", "t2.driver resumes"]
    events = [(1, "operation", text) for text in orders]
    told = [blamed(events, ["driver waits"], 60, train=train) for train in (1, 2)]
    assert told == [["driver waits"], []]
