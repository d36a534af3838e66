"""The loop of a node's process in real time: it steps when its clock or a frame says so."""

import time
from typing import Final, NoReturn

import zmq

from cpu_emul.runner.bench_link import BenchLink, as_message, pass_on
from cpu_emul.runner.control import Obey, Stalled
from cpu_emul.runner.host import Host
from cpu_emul.runner.looks import Looks
from cpu_emul.runner.taps import Delivery
from net.topology import LINKS, NodeSpec
from net.transports.zeromq import ZeroMqTransport

_HOLD_UP_MS: Final = 30
"""A sleeping process wakes up to 20 ms late as a matter of course."""


def elapsed_ms(epoch_ns: int) -> int:
    return (time.monotonic_ns() - epoch_ns) // 1_000_000


def run_in_real_time(
    spec: NodeSpec, host: Host, transport: ZeroMqTransport, bench: BenchLink, epoch_ns: int
) -> NoReturn:
    """A node that no link wakes leaves its frames waiting for its timer, as in virtual time."""
    watched = [(bench.socket, int(zmq.POLLIN))]
    if any(link.wakes for link in LINKS.values() if link.receiver == spec.name):
        watched.append((transport.inlet, int(zmq.POLLIN)))
    time.sleep(max(0, epoch_ns - time.monotonic_ns()) / 1e9)
    now_ms, busy_ns, looks = elapsed_ms(epoch_ns), time.thread_time_ns(), Looks(spec)
    stepped = sampled = False
    deliveries: list[Delivery] = []  # They go with the next sample, which saves messages.
    while True:
        # The node's own work, however long, is no hold-up.
        worked_ms = (time.thread_time_ns() - busy_ns) // 1_000_000
        look_ms = looks.next_ms(now_ms, stepped=stepped, sampled=sampled)
        due_ms = max(now_ms + worked_ms, min(host.wake_ms, look_ms))
        ready = dict(zmq.zmq_poll(watched, max(0, due_ms - elapsed_ms(epoch_ns))))
        stepped = bool(ready) or elapsed_ms(epoch_ns) >= host.wake_ms
        frames = transport.drain() if stepped else []
        now_ms, busy_ns = elapsed_ms(epoch_ns), time.thread_time_ns()
        if now_ms - due_ms >= _HOLD_UP_MS:
            bench.send(Stalled(due_ms, now_ms - due_ms))
        while bench.socket in ready and bench.socket.poll(0):
            if isinstance(order := bench.receive(), Obey):
                pass_on(order, host, now_ms)
        sampled = False
        if stepped:
            report = host.step(now_ms, frames)
            deliveries += report.deliveries
            if sampled := bool(report.samples):
                bench.send(as_message(report, deliveries))
                deliveries = []
        bench.exit_if_orphaned()
