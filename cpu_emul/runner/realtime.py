"""The loop of a node's process in real time: it steps when its clock or a frame says so."""

import time
from typing import Final, NoReturn

import zmq

from cpu_emul.runner.bench_link import BenchLink, as_message, pass_on
from cpu_emul.runner.control import Obey, Stalled
from cpu_emul.runner.host import Host
from cpu_emul.runner.looks import Looks
from cpu_emul.runner.taps import Delivery
from net.topology import MAX_TRAINS, NodeSpec, Role, links_of
from net.transports.zeromq import ZeroMqTransport

_HOLD_UP_MS: Final = 30
"""A sleeping process wakes up to 20 ms late as a matter of course."""
_MOST_WAITING_FRAMES: Final = 100
_LINKS: Final = links_of(MAX_TRAINS)


def elapsed_ms(epoch_ns: int) -> int:
    return (time.monotonic_ns() - epoch_ns) // 1_000_000


def run_in_real_time(
    spec: NodeSpec, host: Host, transport: ZeroMqTransport, bench: BenchLink, epoch_ns: int
) -> NoReturn:
    patient = _patient_senders(spec)
    watched = [(bench.socket, int(zmq.POLLIN))]
    if any(to == spec.name and sender not in patient for sender, to in _LINKS):
        watched.append((transport.inlet, int(zmq.POLLIN)))
    time.sleep(max(0, epoch_ns - time.monotonic_ns()) / 1e9)
    now_ms, busy_ns, looks = elapsed_ms(epoch_ns), time.thread_time_ns(), Looks(spec)
    frames: list[bytes] = []
    deliveries: list[Delivery] = []  # They go with the next sample, which saves messages.
    while True:
        # The node's own work, however long, is no hold-up.
        worked_ms = (time.thread_time_ns() - busy_ns) // 1_000_000
        wake_ms = host.wake_ms
        due_ms = max(now_ms + worked_ms, min(wake_ms, looks.next_ms(now_ms)))
        ready = dict(zmq.zmq_poll(watched, max(0, due_ms - elapsed_ms(epoch_ns))))
        is_due = bench.socket in ready or elapsed_ms(epoch_ns) >= wake_ms
        for packet in transport.drain() if ready or is_due else ():
            frames += packet.frames
            is_due |= packet.sender not in patient or len(frames) > _MOST_WAITING_FRAMES
        now_ms, busy_ns = elapsed_ms(epoch_ns), time.thread_time_ns()
        if now_ms - due_ms >= _HOLD_UP_MS:
            bench.send(Stalled(due_ms, now_ms - due_ms))
        while bench.socket in ready and bench.socket.poll(0):
            if isinstance(order := bench.receive(), Obey):
                pass_on(order, host, now_ms)
        if is_due:
            report, frames = host.step(now_ms, frames), []
            looks.note_step(now_ms, sampled=bool(report.samples) or not host.has_power)
            deliveries += report.deliveries
            if report.samples:
                bench.send(as_message(report, deliveries))
                deliveries = []
        bench.exit_if_orphaned()


def _patient_senders(spec: NodeSpec) -> set[str]:
    """Those whose frames wait for the node's next step, as in virtual time. A relay has none."""
    links = [link for link in _LINKS.values() if link.receiver == spec.name]
    return {link.sender for link in links if not link.wakes and spec.role is not Role.CCNV}
