import pytest
from hypothesis import given
from hypothesis import strategies as st

from net.signatures import SEEDS, Predictor, inverse_pd_operation, pd_operation
from net.vocabulary import Cpu

words = st.integers(0, 2**32 - 1)


@given(words, words)
def test_the_pd_operation_is_linear(left, right):
    assert pd_operation(left, right) == pd_operation(left, 0) ^ pd_operation(right, 0)


@given(words, words)
def test_the_inverse_finds_the_operand(signature, result):
    assert pd_operation(signature, inverse_pd_operation(result, signature)) == result


@pytest.mark.parametrize("cpu", Cpu)
def test_a_jump_predicts_what_stepping_gives(cpu):
    dt, trace_0 = SEEDS[cpu].dt_init, SEEDS[cpu].trace_0
    for _ in range(12_345):
        dt = pd_operation(dt, 0)
    assert Predictor(cpu).matches(12_345, trace_0 ^ dt, dt)
    assert not Predictor(cpu).matches(12_346, trace_0 ^ dt, dt)
    assert not Predictor(cpu).matches(-1, trace_0 ^ dt, dt)
    assert not Predictor(cpu).matches(12_345, trace_0 ^ dt ^ 1, dt)
    assert not Predictor(cpu.other).matches(12_345, trace_0 ^ dt, dt)
