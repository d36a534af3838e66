"""A node's end of the control channel in real time, and what it says and takes in any mode."""

import os
from typing import Final

import zmq

from cpu_emul.runner.control import Control, Obey, Stepped, decode_control, encode_control
from cpu_emul.runner.host import Host, StepReport
from cpu_emul.runner.taps import Delivery
from net import codec
from net.codec import RecordError
from net.transports.zeromq import DONT_WAIT, Socket, dial_bench

_ORPHAN_CHECK_MS: Final = 500


class BenchLink:
    def __init__(self, context: zmq.Context[Socket], endpoint: str, parent_pid: int | None) -> None:
        self._parent_pid = parent_pid
        self.socket = dial_bench(context, endpoint, queue=True)
        self.socket.rcvtimeo = _ORPHAN_CHECK_MS

    def send(self, message: Control) -> None:
        """A bench that does not listen loses samples, and never holds up the node."""
        try:
            self.socket.send(encode_control(message), DONT_WAIT)
        except zmq.Again:
            return

    def receive(self) -> Control | None:
        """None for what is no control message."""
        while True:
            try:
                return decode_control(self.socket.recv())
            except zmq.Again:
                self.exit_if_orphaned()
            except RecordError:
                return None

    def exit_if_orphaned(self) -> None:
        if self._parent_pid is not None and os.getppid() != self._parent_pid:
            raise SystemExit


def as_message(report: StepReport, deliveries: list[Delivery]) -> Stepped:
    samples = tuple(map(codec.pack, report.samples))
    return Stepped(report.wake_ms, report.receivers, samples, tuple(deliveries))


def pass_on(order: Obey, host: Host, now_ms: int) -> None:
    command_types = {each.__name__: each for each in host.command_types}
    try:
        command = codec.unpack(command_types[order.type_name], order.command)
    except (KeyError, RecordError):
        host.log("refused a command that it cannot read")
    else:
        host.obey(now_ms, command)
