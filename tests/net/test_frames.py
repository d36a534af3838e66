import pytest

from net.addresses import Equipment, address
from net.catalogue import KINDS
from net.check_words import sealed
from net.frames import (
    MAX_FRAME_BYTES,
    Envelope,
    FrameError,
    Receiver,
    Rejection,
    decode,
    decode_half,
    encode,
    encode_half,
    merge_halves,
)
from net.messages.ground import CbiVariantRequest
from net.vocabulary import Cpu

ATP, CBI = address(Equipment.ATP, 1), address(Equipment.CBI, 2)
REQUEST = CbiVariantRequest(train_id=7, loop_hour=1234)
FRAME = encode(ATP, CBI, REQUEST)


def test_every_kind_has_a_code_and_a_type_of_its_own():
    assert len({kind.code for kind in KINDS}) == len(KINDS)
    assert len({kind.message_type for kind in KINDS}) == len(KINDS)


def test_a_frame_is_header_body_and_both_words():
    assert sealed(bytes.fromhex("01 04 1801 3c02  92 07 cd04d2")) == FRAME
    assert decode(FRAME) == Envelope(ATP, CBI, REQUEST)


def test_no_inverted_bit_is_accepted_even_just_after_the_sound_frame():
    receiver = Receiver([CBI])
    assert receiver.open(FRAME)
    for bit in range(len(FRAME) * 8):
        assert receiver.open((int.from_bytes(FRAME) ^ 1 << bit).to_bytes(len(FRAME))) is None
    assert receiver.rejected_frames == len(FRAME) * 8


def test_a_frame_that_one_receiver_has_opened_is_still_refused_by_another():
    assert Receiver([CBI]).open(FRAME)
    assert Receiver([CBI + 1]).open(FRAME) is None


@pytest.mark.parametrize(
    ("frame", "rejection"),
    [
        (b"", Rejection.LENGTH),
        (FRAME + bytes(MAX_FRAME_BYTES), Rejection.LENGTH),
        (sealed(b"\x02" + FRAME[1:-8]), Rejection.VERSION),
        (sealed(b"\x01\xff" + FRAME[2:-8]), Rejection.KIND),
        (FRAME[:-1], Rejection.CHECK_WORD),
        (encode(address(Equipment.ZC, 1), CBI, REQUEST), Rejection.SOURCE),
        (encode(ATP, address(Equipment.CBI, 3), REQUEST), Rejection.DESTINATION),
        (encode(ATP, CBI, CbiVariantRequest(7, "noon")), Rejection.CONTENT),
    ],
)
def test_a_bad_frame_is_counted_by_its_reason(frame, rejection):
    receiver = Receiver([CBI])
    assert receiver.open_all([frame, FRAME]) == [Envelope(ATP, CBI, REQUEST)]
    assert receiver.rejections == {rejection: 1}


@pytest.mark.parametrize("cpu", Cpu)
def test_equal_halves_merge_into_a_sound_frame(cpu):
    own, twin = (encode_half(each, ATP, CBI, REQUEST) for each in (cpu, cpu.other))
    assert merge_halves(cpu, own, twin) == FRAME


@pytest.mark.parametrize("cpu", Cpu)
def test_one_cpu_cannot_stand_in_for_the_other(cpu):
    own = encode_half(cpu, ATP, CBI, REQUEST)
    assert decode_half(cpu, own).message == REQUEST
    with pytest.raises(FrameError):
        decode_half(cpu.other, own)
    with pytest.raises(FrameError):
        decode(merge_halves(cpu, own, own))
