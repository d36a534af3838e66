import pytest

from atp_bench.errors import InputError
from atp_bench.recording.domains import NUMBER
from atp_bench.recording.signals import Signal
from atp_bench.scenario.file import plain_scenario
from atp_bench.scenario.scenario import Claim, Event, Expectation
from atp_bench.scenario.script import Script

THEN, ALWAYS, NEVER = Claim


class Play:
    """Runs a script in which the front takes the positions given, one a cycle."""

    def __init__(self, events=(), expectations=(), fronts_m=range(10), rears_m=None):
        signals = {"train.front_m": None, "train.rear_m": None}
        scenario = plain_scenario()._replace(events=events, expectations=expectations)
        script = Script(scenario, str, lambda name: Signal(lambda: signals[name], NUMBER))
        self.fired = [(0, action) for action in script.step(0)]
        self.pending = []
        for cycle, front_m in enumerate(fronts_m):
            signals["train.front_m"] = front_m
            signals["train.rear_m"] = rears_m[cycle] if rears_m else front_m - 120
            time_ms = 100 * (cycle + 1)
            self.fired += [(time_ms, action) for action in script.step(time_ms)]
            self.pending.append(script.pending)
        self.outcomes = script.finish(time_ms)


@pytest.mark.parametrize(
    ("trigger", "time_ms"),
    [
        ({"at_ms": 0}, 0),
        ({"at_ms": 250}, 300),
        ({"position_m": 4}, 500),
        ({"position_m": 4.5}, 600),
        ({"when": "train.front_m > 2 and time_s > 0.6"}, 700),
        ({"when": "not train.front_m > 2"}, 100),
        ({"after": "mark"}, 400),
        ({"after": "mark", "at_ms": 200}, 600),
        ({"after": "mark", "when": "train.front_m > 0"}, 400),
    ],
)
def test_an_event_fires_once_on_its_trigger(trigger, time_ms):
    play = Play([Event("", ("a", "b"), **trigger), Event("", name="mark", at_ms=400)])
    assert play.fired == [(time_ms, "a"), (time_ms, "b")]
    assert play.outcomes == []


def test_a_position_is_crossed_either_way_but_not_by_a_change_of_cab():
    events = [Event("", ("jumped",), position_m=950), Event("", ("crossed",), position_m=875)]
    play = Play(events, fronts_m=[1000, 880, 870], rears_m=[880, 1000, 990])
    assert play.fired == [(300, "crossed")]


@pytest.mark.parametrize(
    ("trigger", "detail"),
    [
        ({"at_ms": 1100}, "the run ended at 1 s"),
        ({"position_m": 20}, "ended at 9.0 m"),
        ({"when": "train.front_m < 0"}, "train.front_m is 9"),
        ({"after": "other"}, "waits for 'other'"),
    ],
)
def test_an_event_that_never_fires_fails(trigger, detail):
    play = Play([Event("", ("heal",), **trigger)])
    (outcome,) = play.outcomes
    assert (outcome.passed, outcome.time_ms, play.pending[-1]) == (False, None, True)
    assert detail in outcome.detail


MARKS = [Event("", name="start", at_ms=300), Event("", name="end", at_ms=700)]


@pytest.mark.parametrize(
    ("claim", "condition", "window", "passed", "time_ms"),
    [
        (THEN, "time_s == 0.5", {"after": "start", "within_ms": 200}, True, 500),
        (THEN, "time_s == 0.6", {"after": "start", "within_ms": 200}, False, 500),
        (THEN, "time_s == 0.6", {"after": "start", "within_ms": 250}, False, 600),
        (THEN, "time_s == 0.3", {"after": "start", "within_ms": 0}, True, 300),
        (THEN, "time_s == 0.2", {"after": "start"}, False, 1000),
        (THEN, "time_s == 0.7", {"until": "end"}, False, 700),
        (ALWAYS, "train.front_m >= 0", {}, True, 1000),
        (ALWAYS, "train.front_m < 9", {}, False, 1000),
        (ALWAYS, "0.3 <= time_s < 0.7", {"after": "start", "until": "end"}, True, 700),
        (ALWAYS, "time_s > 0", {"after": "end", "within_ms": 300}, True, 1000),
        (ALWAYS, "time_s > 0", {"after": "end", "within_ms": 400}, False, 1000),
        (NEVER, "time_s > 0.5", {"within_ms": 500}, True, 500),
        (NEVER, "time_s > 0.5", {"within_ms": 600}, False, 600),
        (NEVER, "time_s > 9", {"after": "end", "until": "start"}, False, None),
        (NEVER, "time_s > 9", {"after": "other"}, False, None),
    ],
)
def test_an_expectation_is_judged_in_its_window(claim, condition, window, passed, time_ms):
    (outcome,) = Play(MARKS, [Expectation("", claim, condition, **window)]).outcomes
    assert (outcome.passed, outcome.time_ms) == (passed, time_ms)


@pytest.mark.parametrize(
    ("claim", "condition"), [(THEN, "true"), (ALWAYS, "1 < 2"), (NEVER, "false")]
)
def test_an_expectation_that_cannot_fail_is_refused(claim, condition):
    with pytest.raises(InputError, match=rf"^f\.{claim}: .*(tests nothing|can never hold)"):
        Play([], [Expectation("f", claim, condition)])


def test_a_rule_may_be_unconditional():
    play = Play([Event("", ("tick",), when="true", every_ms=500)])
    assert play.fired == [(500, "tick"), (1000, "tick")]


def test_a_failure_quotes_the_signals():
    (outcome,) = Play(MARKS, [Expectation("", NEVER, "train.front_m > 3", "start")]).outcomes
    assert outcome.what == "after 'start', never train.front_m > 3"
    assert outcome.detail == "true at 0.5 s: train.front_m is 4"


def test_only_a_timed_expectation_keeps_the_script_pending():
    claims = [
        Expectation("", NEVER, "time_s > 9", within_ms=300),
        Expectation("", NEVER, "time_s > 9"),
    ]
    assert Play([], claims).pending[:4] == [True, True, False, False]


def test_all_bad_text_makes_one_error():
    def refuse(text):
        raise ValueError(f"bad {text}")

    scenario = plain_scenario()._replace(
        events=(Event("f: events[1]", ("jump",), when="x"),),
        expectations=(Expectation("f: expect[1]", THEN, "y"),),
    )
    with pytest.raises(InputError) as error:
        Script(scenario, refuse, refuse)
    assert str(error.value).splitlines() == [
        "f: events[1].when: bad x",
        "f: events[1]: bad jump",
        "f: expect[1].then: bad y",
    ]


def test_a_standing_rule_fires_whenever_it_holds_at_its_times_and_need_not_fire():
    rules = [
        Event("", ("often",), when="train.front_m > 3", every_ms=300),
        Event("", ("never",), when="train.front_m > 99", every_ms=300),
    ]
    play = Play(rules)
    assert play.fired == [(600, "often"), (900, "often")]
    assert (play.outcomes, any(play.pending)) == ([], False)


def test_an_event_can_end_the_run():
    scenario = plain_scenario()._replace(events=[Event("", at_ms=200, ends_run=True)])
    script = Script(scenario, str, None)
    script.step(100)
    assert not script.has_ended_run
    script.step(200)
    assert script.has_ended_run
