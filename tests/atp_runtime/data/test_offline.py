from itertools import product

import pytest

from atp_runtime.data.offline import (
    INPUTS_AT,
    NOT_RESTRICTIVE_ZONES_AT,
    NVID_AT,
    PERMISSIVE_ZONES_AT,
    Equations,
    Offline,
    Operation,
)
from net.vocabulary import End
from tests.maps import ALL_FALSE

pytestmark = pytest.mark.rule("Offline")


def first_input(*program):
    offline = Offline(Equations((program, *ALL_FALSE.programs[1:])))
    return lambda *words: offline.evaluate(*words, *[0] * (5 - len(words)))[0]


@pytest.mark.parametrize(("a", "b"), list(product((0, 1), repeat=2)))
def test_the_operators_follow_their_truth_tables(a, b):
    word = a | b << 1
    assert first_input(0, 1, Operation.AND)(word) is bool(a and b)
    assert first_input(0, 1, Operation.OR)(word) is bool(a or b)
    assert first_input(0, Operation.NOT)(word) is (not a)
    assert first_input(Operation.TRUE)(word) is True


def test_each_group_of_operands_has_its_own_bits():
    firsts = (
        *(INPUTS_AT[end] for end in End),
        NVID_AT,
        PERMISSIVE_ZONES_AT,
        NOT_RESTRICTIVE_ZONES_AT,
    )
    for group, first in enumerate(firsts):
        only_this = [int(each == group) for each in range(5)]
        all_others = [0 if each == group else -1 for each in range(5)]
        assert first_input(first)(*only_this)
        assert not first_input(first)(*all_others)


def test_a_latch_is_set_only_while_held_and_lasts_as_long():
    latch = first_input(0, 1, Operation.LATCH)
    set_, hold = 1, 2
    steps = [hold, set_, hold, set_ | hold, hold, hold, 0, hold]
    assert [latch(word) for word in steps] == [False, False, False, True, True, True, False, False]
