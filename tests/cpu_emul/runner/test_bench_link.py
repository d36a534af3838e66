import tempfile

import pytest
import zmq

from cpu_emul.runner.bench_link import BenchLink, pass_on
from cpu_emul.runner.clock import DriftClock
from cpu_emul.runner.control import Hello, Obey, Step, encode_control
from net.codec import pack
from net.transports.zeromq import open_socket


class StandInHost:
    command_types = (DriftClock,)

    def __init__(self):
        self.obeyed, self.logged = [], []
        self.log = self.logged.append

    def obey(self, now_ms, command):
        self.obeyed.append(command)


def test_noise_on_the_control_channel_is_passed_over():
    with zmq.Context() as context, tempfile.TemporaryDirectory() as folder:
        bench = open_socket(context, zmq.DEALER)
        bench.bind(f"ipc://{folder}/bench")
        link = BenchLink(context, f"ipc://{folder}/bench", None)
        link.send(Hello("zc", 1))
        bench.recv()
        for message in (b"", b"\xff", b"\x03\xc1", encode_control(Step(100, ()))):
            bench.send(message)
        received = [link.receive() for _ in range(4)]
        context.destroy()
    assert received == [None, None, None, Step(100, ())]


@pytest.mark.parametrize(
    ("type_name", "command", "obeyed"),
    [
        ("DriftClock", pack(DriftClock(5)), [DriftClock(5)]),
        ("DriftClock", pack(("fast",)), []),
        ("Unknown", pack(DriftClock(5)), []),
    ],
)
def test_a_command_is_obeyed_or_else_logged_as_unreadable(type_name, command, obeyed):
    host = StandInHost()
    pass_on(Obey(0, type_name, command), host, 0)
    assert (host.obeyed, len(host.logged)) == (obeyed, 1 - len(obeyed))
