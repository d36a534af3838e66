from typing import get_args, get_origin, get_type_hints

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cpu_emul.world.commands import Guard, Impose
from net.addresses import Equipment, address
from net.fields import is_record_type
from net.frames import decode, encode
from net.loop_hours import LOOP_HOURS
from net.messages import desk, field, trackside
from net.messages import ground as ground_messages
from net.messages.ground import CbiVariantRequest, LcReport, VersionReport
from net.vocabulary import End
from tests.ground import Ground
from tests.maps import TRAIN_ID


def answered(ground, hour, train_id=TRAIN_ID, **addressing):
    report = VersionReport(train_id, 1, 1, (), hour)
    return ground.ask("lc", report, LcReport, **addressing) is not None


def test_an_answer_goes_to_the_train_through_both_ccnvs():
    ground = Ground()
    hour = ground.hour(End.END_2)
    assert "end1.ccnv" not in ground.inboxes
    ground.send("lc", VersionReport(TRAIN_ID, 1, 1, (), hour), End.END_2)
    ground.run(2000)
    (frame,) = ground.inboxes["end1.ccnv"]
    assert ground.inboxes["end2.ccnv"] == [frame]
    assert decode(frame).destination == address(Equipment.CC, TRAIN_ID)
    assert decode(frame).message.echoed_loop_hour == hour


@pytest.mark.parametrize("old_hour", [900, 899, 50, 1])
def test_a_repeated_or_overtaken_report_is_rejected_even_after_a_silence(old_hour):
    ground = Ground()
    assert answered(ground, 900)
    ground.run(2000)
    assert not answered(ground, old_hour)
    assert answered(ground, 901)
    assert ground.rejections() == {"sequence": 1}


def test_old_reports_that_count_on_are_rejected_however_long_the_silence():
    ground = Ground()
    assert answered(ground, 900)
    ground.run(5000)
    assert not any(answered(ground, hour) for hour in (800, 806, 812))
    assert ground.rejections() == {"sequence": 3}


@pytest.mark.parametrize(("before", "after"), [(900, 950), (LOOP_HOURS - 20, 30)])
def test_a_rebooted_core_is_heard_at_once(before, after):
    ground = Ground()
    assert answered(ground, before)
    ground.run(5000)
    assert answered(ground, after)
    assert ground.rejections() == {}


@pytest.mark.parametrize(("hour", "train_id"), [(-1, 7), (1 << 29, 7), (5, 256), (5, -1)])
def test_nonsense_is_rejected(hour, train_id):
    ground = Ground()
    assert not answered(ground, hour, train_id)
    assert ground.rejections() == {"content": 1}


@pytest.mark.parametrize("name", ["zc", "lc"])
def test_a_message_for_other_equipment_is_rejected(name):
    ground = Ground()
    ground.send(name, CbiVariantRequest(TRAIN_ID, 1))
    ground.run(600)
    assert ground.rejections() == {"kind": 1}


@pytest.mark.parametrize("name", ["zc", "lc", "cbi"])
def test_a_foreign_command_is_a_misuse(name):
    with pytest.raises(TypeError):
        Ground().obey(name, CbiVariantRequest(TRAIN_ID, 1))


@pytest.mark.parametrize("name", ["zc", "lc", "cbi"])
def test_the_book_is_repeated_until_it_is_read_back_and_stored_once(name):
    ground = Ground()
    writes = ground.memories[name].writes
    ground.cut.add(("train", name))
    ground.order(Impose(Guard.RESTRICTION_RAISED, 1, True))
    ground.run(1000)
    ground.cut.clear()
    ground.run(2000)
    assert ground.nodes[name].world.desk.orders is None
    assert ground.memories[name].writes == writes + 1
    ground.restart(name)
    assert ground.nodes[name].world.book.orders.raised_bsrs == (1,)


def values(hint):
    """Any well-typed value, with many small numbers so that ids and loop hours often fit."""
    arguments = get_args(hint)
    if hint is int:
        return st.integers(-1, 6) | st.integers(-(1 << 63), (1 << 63) - 1)
    if get_origin(hint) is tuple and arguments[-1] is Ellipsis:
        return st.lists(values(arguments[0]), max_size=3).map(tuple)
    if get_origin(hint) is tuple:
        return st.tuples(*map(values, arguments))
    if arguments:
        return st.one_of(*map(values, arguments))
    if is_record_type(hint):
        return st.builds(hint, *map(values, get_type_hints(hint).values()))
    return st.from_type(hint)


@pytest.mark.parametrize(
    "kind",
    [*ground_messages.KINDS, *trackside.KINDS, *desk.KINDS, *field.KINDS],
    ids=lambda kind: kind.message_type.__name__,
)
@settings(max_examples=15, deadline=None, derandomize=True, database=None)
@given(data=st.data())
def test_the_ground_recovers_from_any_well_typed_frame(kind, data):
    ground = Ground()
    message = data.draw(values(kind.message_type))
    for name in (*ground.nodes, "train"):
        destination = address(Equipment[name.upper()], 1)
        frame = encode(address(kind.sender, 1), destination, message)
        ground.inboxes.setdefault(name, []).append(frame)
    ground.run(5000)
    assert ground.authority(1, 100) == (3, 176)
