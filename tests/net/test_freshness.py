import pytest

from net.frames import FrameError
from net.freshness import Dialogue, Monologue
from net.loop_hours import INVALID_LOOP_HOUR, LOOP_HOURS


def refusal(hear, *arguments):
    with pytest.raises(FrameError) as caught:
        hear(*arguments)
    return caught.value.rejection


@pytest.fixture
def dialogue():
    link = Dialogue(validity_cycles=5)
    assert link.hear(100, 900, 98)
    return link


@pytest.fixture
def monologue():
    link = Monologue(patience_cycles=5)
    link.hear(100, 900)
    return link


def test_a_greeting_is_echoed_but_not_believed():
    link = Dialogue(5)
    assert not link.hear(100, 7, INVALID_LOOP_HOUR)
    assert (link.peer_hour, link.is_valid(100)) == (7, False)


def test_a_message_ages_from_its_echo(dialogue):
    assert (dialogue.is_valid(102), dialogue.is_valid(103)) == (True, False)


@pytest.mark.parametrize(
    ("hour", "echo", "why"),
    [
        (900, 98, "sequence"),
        (899, 98, "sequence"),
        (901, 97, "sequence"),
        (901, 96, "age"),
        (901, 102, "age"),
        (901, INVALID_LOOP_HOUR, "age"),
        (-2, 100, "content"),
    ],
)
def test_a_refused_message_changes_nothing(dialogue, hour, echo, why):
    assert refusal(dialogue.hear, 101, hour, echo) == why
    assert (dialogue.peer_hour, dialogue.age_cycles(101)) == (900, 3)


def test_a_restarted_peer_is_believed_on_a_later_echo_and_its_past_is_not(dialogue):
    assert dialogue.hear(101, 0, 100)
    assert refusal(dialogue.hear, 101, 901, 99) == "sequence"


def test_both_hours_may_wrap():
    link = Dialogue(5)
    assert link.hear(1, LOOP_HOURS - 1, LOOP_HOURS - 1)
    assert link.hear(1, 0, LOOP_HOURS - 1)
    assert link.hear(1, 1, 0)


@pytest.mark.parametrize("hour", [900, 899, 907])
def test_a_monologue_refuses_repeats_old_hours_and_leaps(monologue, hour):
    assert refusal(monologue.hear, 101, hour) == "sequence"
    monologue.hear(101, 906)
    assert monologue.peer_hour == 906


def test_a_monologue_refuses_what_is_no_hour(monologue):
    assert refusal(monologue.hear, 101, -1) == "content"


def test_a_monologue_restarts_after_its_patience_on_rising_hours(monologue):
    for cycle in range(1, 6):
        assert refusal(monologue.hear, 100 + cycle, cycle) == "sequence"
    monologue.hear(106, 6)
    assert monologue.is_valid(106)


def test_a_replayed_frame_never_revives_a_monologue(monologue):
    for now in range(110, 120):
        refusal(monologue.hear, now, 880)
    refusal(monologue.hear, 120, 900)
    assert not monologue.is_valid(120)
