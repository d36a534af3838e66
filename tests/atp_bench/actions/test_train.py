import pytest

from atp_bench.actions import ccnv, driver, train
from atp_bench.actions.action import Nature, Order
from atp_bench.actions.grammar import parse_action
from cpu_emul.ccnv.commands import DisablePorts, ShiftNtp
from cpu_emul.train.commands import AxleFault, Defect, Drive, SetAxle, SetDefect, TakeCab
from net.ports import Out
from net.vocabulary import End
from tests.ground import SITE

CCNVS = ("end1.ccnv", "end2.ccnv")


def parse(text):
    return parse_action(text, (*train.FORMS, *ccnv.FORMS, *driver.FORMS), SITE)


@pytest.mark.parametrize(
    ("text", "nodes", "command", "undo"),
    [
        (
            "slide 40% at end2 for 3s",
            ["train"],
            SetAxle(End.END_2, AxleFault.SLIDE, 0.4),
            SetAxle(End.END_2, AxleFault.SLIDE, 0),
        ),
        (
            "force door B",
            ["train"],
            SetDefect(Defect.DOOR_FORCED_B, True),
            SetDefect(Defect.DOOR_FORCED_B, False),
        ),
        (
            "pull end1 handle",
            ["train"],
            SetDefect(Defect.END_HANDLE_1, True),
            SetDefect(Defect.END_HANDLE_1, False),
        ),
        ("driver drives at 36 km/h", ["train"], Drive(speed_m_s=10), Drive()),
        ("driver takes cab end2", ["train"], TakeCab(End.END_2), TakeCab(None)),
        ("retard ntp by 2 min", CCNVS, ShiftNtp(-120), ShiftNtp(120)),
        (
            "disable end2.viom port de_a",
            CCNVS,
            DisablePorts(End.END_2, Out.DE_A, True),
            DisablePorts(End.END_2, Out.DE_A, False),
        ),
    ],
)
def test_an_action_orders_its_nodes_and_can_be_undone(text, nodes, command, undo):
    effect = parse(text).effect
    assert effect.orders == tuple(Order(node, command) for node in nodes)
    assert effect.undo == tuple(Order(node, undo) for node in nodes)


def test_only_the_undetectable_slide_is_outside_the_assumptions():
    assert parse("slide 40%").nature is Nature.FAULT
    assert parse("slide 15% gently").nature is Nature.FAULT
    assert parse("slide 15.1% gently").nature is Nature.FAULT_OUTSIDE_ASSUMPTIONS


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("slide 140%", "at most 100%"),
        ("wear wheels 100%", "at most 50%"),
        ("force door c", "Use one of a, b"),
        ("lose reference 3", "1 and 2"),
        ("set nvid 41", "1 to 40"),
        ("disable end1.viom port horn", "not an output"),
        ("driver drives at -5 km/h", "selects reverse"),
    ],
)
def test_a_bad_value_is_refused_with_its_cause(text, error):
    with pytest.raises(ValueError, match=error):
        parse(text)
