import pytest

from atp_bench.actions import processes
from atp_bench.actions.action import Effect, Form, Nature, Order, Process
from atp_bench.actions.grammar import parse_action, usage
from net.vocabulary import End
from tests.ground import SITE


def parse(text):
    return parse_action(text, processes.FORMS, site=SITE)


def read_slot(kind, written):
    values = {}

    def effect(site, slots):
        values.update(slots)
        return Effect(())

    form = Form(f"set {{value:{kind}}} now", "", Nature.OPERATION, effect)
    parse_action(f"set {written} now", [form], site=SITE)
    return values["value"]


@pytest.mark.parametrize(
    ("kind", "written", "value"),
    [
        ("node", "ZC", "zc"),
        ("cpu", "end2.cpu1", "end2.cpu1"),
        ("viom", "end1.viom", "end1.viom"),
        ("end", "End2", End.END_2),
        ("number", "12", 12),
        ("word", "Left", "left"),
        ("name", "Old Town", "Old Town"),
        ("duration", "1.5 min", 90_000),
        ("length", "1.2km", 1200),
        ("speed", "36 km/h", 10),
        ("acceleration", "-0.5 m/s2", -0.5),
        ("ratio", "40%", 0.4),
    ],
)
def test_each_kind_of_slot_is_read(kind, written, value):
    assert read_slot(kind, written) == value


def test_case_and_spacing_are_free_and_for_gives_the_duration():
    action = parse("  Pause   END1.cpu1 FOR 2 s ")
    assert (action.text, action.duration_ms) == ("Pause END1.cpu1 FOR 2 s", 2000)
    assert action.effect.orders == (Order("end1.cpu1", Process.PAUSE),)
    assert parse("pause end1.cpu1").duration_ms is None


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("kil zc", "Did you mean 'kill train' or 'kill NODE'"),
        ("paus", "Did you mean 'pause NODE'"),
        ("", "starts with one of drift, heal, kill"),
        ("kill end1.cpu3", "not a node. Did you mean"),
        ("reboot x", "Use one of end1, end2"),
        ("restart zc for 2s", "takes no 'for'"),
        ("pause zc for 2", "with its unit"),
        ("pause zc for 2,5 s", "with its unit"),
        ("pause zc for 2 m", "not a unit of duration"),
        ("pause zc for -2s", "cannot be negative"),
    ],
)
def test_bad_words_are_explained(text, problem):
    with pytest.raises(ValueError, match=problem):
        parse(text)


def test_a_later_form_takes_words_that_an_earlier_cannot_read():
    forms = [
        Form("stop {cpu:cpu}", "", Nature.FAULT, lambda site, values: Effect(())),
        Form("stop {what:word}", "", Nature.OPERATION, lambda site, values: Effect(())),
    ]
    assert parse_action("stop here", forms, site=SITE).nature is Nature.OPERATION
    assert usage(forms[0]) == "stop CPU"
