"""Whatever the bytes, a decoder gives a well-typed record or raises its one error."""

from contextlib import suppress
from random import Random

import pytest

from atp_bench.containers.messages import CODEC
from cpu_emul.runner.control import CONTROL
from net.addresses import address
from net.beacon_telegram import read_telegram
from net.catalogue import KINDS
from net.codec import RecordError, pack, unpack
from net.frames import FrameError, decode, encode
from net.transports.transport import Packet
from tests.fuzzing import BAD_FRAMES, BAD_RECORDS, arbitrary

TRIES = 5


def readable(record_type, random):
    """An arbitrary record, less those with a float that no decoder takes."""
    while True:
        with suppress(RecordError):
            return unpack(record_type, pack(arbitrary(record_type, random)))


@pytest.mark.parametrize("how", BAD_FRAMES)
def test_no_malformed_frame_of_any_kind_is_opened(how):
    random = Random(how)
    for kind in KINDS * TRIES:
        message = readable(kind.message_type, random)
        sound = encode(address(kind.sender, 1), 0, message)
        assert decode(sound).message == message
        frame = BAD_FRAMES[how](sound, random)
        with pytest.raises(FrameError):
            decode(frame)


@pytest.mark.parametrize("how", BAD_RECORDS)
@pytest.mark.parametrize("codec", [CONTROL, CODEC], ids=["nodes", "containers"])
def test_no_malformed_control_message_is_read(codec, how):
    random = Random(how)
    for message_type in codec.types * TRIES:
        message = readable(message_type, random)
        sound = codec.encode(message)
        assert codec.decode(sound) == message
        with pytest.raises(RecordError):
            codec.decode(sound[:1] + BAD_RECORDS[how](sound[1:], random))


@pytest.mark.parametrize("how", BAD_RECORDS)
def test_no_malformed_packet_is_read(how):
    random = Random(how)
    for _ in range(10 * TRIES):
        with pytest.raises(RecordError):
            unpack(Packet, BAD_RECORDS[how](pack(arbitrary(Packet, random)), random))


def test_noise_is_no_beacon_telegram():
    random = Random(1)
    assert {read_telegram(random.randbytes(length % 40)) for length in range(2000)} == {None}
