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
    is_well_formed,
)
from net.records import values_of
from net.vocabulary import End
from tests.maps import ALL_FALSE

pytestmark = pytest.mark.rule("Offline")


def first_input(*program):
    offline = Offline(Equations((program, *ALL_FALSE.programs[1:])))
    return lambda *words: values_of(offline.evaluate(*words, *[0] * (5 - len(words))))[0]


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


def test_a_program_as_it_is_stored_runs_the_same():
    stored = [int(step) for step in (0, Operation.NOT, 1, Operation.AND, 2, Operation.OR)]
    assert [word for word in range(8) if first_input(*stored)(word)] == [2, 4, 5, 6, 7]
    assert first_input(int(Operation.TRUE))(0)
    assert not first_input(int(Operation.FALSE))(0)


@pytest.mark.parametrize(
    ("group", "first", "count"), [(0, 0, 32), (1, 32, 32), (2, 64, 40), (3, 104, 8), (4, 112, 8)]
)
def test_a_group_ends_with_its_last_bit(group, first, count):
    words = [0] * group + [3 << count - 1]
    assert first_input(first + count - 1)(*words)
    assert not first_input(first + count)(*words)


@pytest.mark.parametrize(
    ("step", "takes"),
    [
        *[(0, 0), (119, 0), (120, None), (Operation.FALSE, 0), (Operation.TRUE, 0)],
        *[(Operation.NOT, 1), (Operation.AND, 2), (Operation.OR, 2), (Operation.LATCH, 2)],
    ],
)
def test_a_step_links_only_with_its_own_number_of_operands(step, takes):
    for operands in range(4):
        program = (*[5] * operands, step)
        assert is_well_formed(Equations((program, *ALL_FALSE.programs[1:]))) is (operands == takes)


def test_each_input_needs_exactly_one_program():
    assert not is_well_formed(Equations(ALL_FALSE.programs[1:]))
    assert not is_well_formed(Equations((*ALL_FALSE.programs, (0,))))
