import pytest

from atp_bench.actions.action import Order, Process
from atp_bench.actions.catalogue import FORMS
from atp_bench.actions.grammar import parse_action
from cpu_emul.layout import Duty
from cpu_emul.train.commands import Defect, SetDefect
from net.records import replace
from tests.ground import SITE

THREE = replace(SITE, world=replace(SITE.world, followers=(Duty(()),) * 2))


def orders(text):
    return parse_action(text, FORMS, THREE).effect.orders


def ways(text):
    return {(node, command.disturbance.receiver) for node, command in orders(text)}


@pytest.mark.parametrize(
    "text", ["kill t2.end1.cpu1", "t2.kill end1.cpu1", "T2. kill t2.end1.cpu1"]
)
def test_the_prefix_stands_before_the_node_or_the_action(text):
    assert orders(text) == (Order("t2.end1.cpu1", Process.KILL),)


@pytest.mark.parametrize("text", ["kill t1.end1.cpu1", "t1.lose integrity", "t1.hold signal S1"])
def test_the_first_trains_prefix_changes_nothing(text):
    assert orders(text) == orders(text.replace("t1.", ""))


def test_an_order_and_its_undo_go_to_that_trains_body():
    effect = parse_action("t3.lose integrity for 1s", FORMS, THREE).effect
    assert effect[:2] == tuple(
        (Order("t3.train", SetDefect(Defect.INTEGRITY_LOST, on)),) for on in (True, False)
    )


def test_a_link_keeps_its_end_on_the_ground():
    assert ways("cut zc<->t2.end1.ccnv") == {("zc", "t2.end1.ccnv"), ("t2.end1.ccnv", "zc")}
    assert {node for way in ways("t2.cut radio") for node in way} == {
        *("zc", "lc", "cbi", "t2.end1.ccnv", "t2.end2.ccnv")
    }


def test_a_ground_node_is_cut_off_from_every_train():
    assert {("end1.ccnv", "zc"), ("zc", "t3.end2.ccnv"), ("zc", "cbi")} <= ways("cut zc")


@pytest.mark.parametrize(
    "text", ["t2.kill zc", "t2.cut zc", "kill t2.train", "t2.heal", "t2.hold signal S1"]
)
def test_what_concerns_the_whole_line_takes_no_other_train(text):
    with pytest.raises(ValueError, match="concerns the whole line, and not t2 alone"):
        orders(text)


@pytest.mark.parametrize("link", ["t2.end1.ccnv->t3.end2.ccnv", "end1.ccnv->t2.end1.cpu1"])
def test_no_link_joins_two_trains(link):
    with pytest.raises(ValueError, match="one train"):
        orders(f"cut {link}")
