import pytest

from net.beacon_telegram import BeaconTelegram, read_telegram, write_telegram
from net.check_words import sealed

pytestmark = pytest.mark.rule("BeaconChecksumFailure")
TELEGRAM = BeaconTelegram(7000, 0xA55A, False, 1234, True)


def test_every_bit_but_the_last_flag_is_under_the_check_words():
    content = write_telegram(TELEGRAM)
    assert read_telegram(content) == TELEGRAM
    for bit in range(8, 8 * len(content)):
        assert read_telegram((int.from_bytes(content) ^ 1 << bit).to_bytes(len(content))) is None


@pytest.mark.parametrize("content", [b"", b"\x01", sealed(b"short") + b"\x01"])
def test_a_telegram_of_the_wrong_length_is_refused(content):
    assert read_telegram(content) is None
