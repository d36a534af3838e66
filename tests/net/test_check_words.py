from functools import partial

import pytest

from net.check_words import plain_word, sealed, unsealed, word_of
from net.vocabulary import Cpu


@pytest.mark.parametrize(
    ("word", "published"),
    [
        (partial(word_of, Cpu.CPU_1), "e3069283"),
        (partial(word_of, Cpu.CPU_2), "1697d06a"),
        (plain_word, "cbf43926"),
    ],
)
def test_each_word_gives_the_published_check_value_of_its_crc(word, published):
    assert word(b"123456789").hex() == published


def test_no_inverted_bit_survives_the_seal():
    good = sealed(b"end of authority")
    assert unsealed(good) == b"end of authority"
    for bit in range(len(good) * 8):
        damaged = int.from_bytes(good) ^ 1 << bit
        assert unsealed(damaged.to_bytes(len(good))) is None


def test_zeros_are_not_sealed_although_the_crc_of_nothing_is_zero():
    assert unsealed(bytes(8)) is None
