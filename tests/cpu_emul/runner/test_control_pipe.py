from socket import socketpair

import pytest

from cpu_emul.runner.control import Done, Step
from cpu_emul.runner.control_pipe import ControlPipe


@pytest.fixture
def ends():
    ours, theirs = socketpair()
    with ours, theirs:
        yield ours, theirs


def test_messages_arrive_whole_and_in_order(ends):
    bench, node = map(ControlPipe, ends)
    messages = [Step(100, ("train",)), Done(200, samples=(bytes(20_000),)), Step(200, ())]
    for message in messages:
        bench.send(message)
    assert [node.receive() for _ in messages] == messages


@pytest.mark.parametrize("last_words", [b"", b"\0\0", b"\0\0\0\x09cut"])
def test_an_end_that_is_gone_shows_at_the_next_receive_even_in_mid_message(ends, last_words):
    bench, node = ControlPipe(ends[0]), ends[1]
    node.sendall(last_words)
    node.close()
    bench.send(Step(100, ()))
    with pytest.raises(EOFError):
        bench.receive()
