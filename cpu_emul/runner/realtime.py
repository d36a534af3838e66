"""The loop of a node's process in real time: it steps when its clock or a frame says so."""

import time
from typing import Final, NoReturn

import zmq

from cpu_emul.runner.bench_link import BenchLink, pass_on
from cpu_emul.runner.control import Obey, Stalled
from cpu_emul.runner.host import Host
from cpu_emul.runner.taps import Delivery
from net.records import replace
from net.transports.zeromq import ZeroMqTransport

_LONGEST_SLEEP_MS: Final = 20
"""A hold-up that begins during a step or a sleep is measured short by this much at most."""
_HOLD_UP_MS: Final = 30
"""A sleeping process wakes up to 20 ms late as a matter of course."""


def elapsed_ms(epoch_ns: int) -> int:
    return (time.monotonic_ns() - epoch_ns) // 1_000_000


def run_in_real_time(
    host: Host, transport: ZeroMqTransport, bench: BenchLink, epoch_ns: int
) -> NoReturn:
    poller = zmq.Poller()
    poller.register(transport.inlet, zmq.POLLIN)
    poller.register(bench.socket, zmq.POLLIN)
    time.sleep(max(0, epoch_ns - time.monotonic_ns()) / 1e9)
    now_ms, busy_ns = elapsed_ms(epoch_ns), time.thread_time_ns()
    deliveries: list[Delivery] = []  # They go with the next sample, which saves messages.
    while True:
        # The node's own work, however long, is no hold-up.
        worked_ms = (time.thread_time_ns() - busy_ns) // 1_000_000
        due_ms = max(now_ms + worked_ms, min(host.wake_ms, now_ms + _LONGEST_SLEEP_MS))
        ready = dict(poller.poll(max(0, due_ms - elapsed_ms(epoch_ns))))
        frames = transport.drain()
        now_ms, busy_ns = elapsed_ms(epoch_ns), time.thread_time_ns()
        if now_ms - due_ms >= _HOLD_UP_MS:
            bench.send(Stalled(due_ms, now_ms - due_ms))
        while bench.socket in ready and bench.socket.poll(0):
            if isinstance(order := bench.receive(), Obey):
                pass_on(order, host, now_ms)
        if frames or now_ms >= host.wake_ms:
            report = host.step(now_ms, frames)
            deliveries += report.deliveries
            if report.samples:
                bench.report(replace(report, deliveries=deliveries))
                deliveries = []
        bench.exit_if_orphaned()
