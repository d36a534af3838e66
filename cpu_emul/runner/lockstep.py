"""The loop of a node's process in virtual time: it steps when the bench says so."""

from typing import Final, NoReturn

from cpu_emul.runner.bench_link import as_message, pass_on
from cpu_emul.runner.control import (
    Collect,
    Done,
    Obey,
    PeerChanged,
    Step,
    StepOn,
    Stepped,
    SteppedOn,
)
from cpu_emul.runner.control_pipe import ControlPipe
from cpu_emul.runner.host import Host
from net.transports.zeromq import ZeroMqTransport

ROUNDS_OF_TWINS: Final = 3
"""Those of a cycle. In so few, nothing that the other core's CPUs send can reach this one."""
_TWIN_PATIENCE_MS: Final = 50
"""Of wall time. To give up costs only time: the bench then asks for the next step."""


def run_in_lockstep(host: Host, transport: ZeroMqTransport, bench: ControlPipe) -> NoReturn:
    collected: list[bytes] = []
    bench.send(Done(host.wake_ms))
    while True:
        match bench.receive():
            case Step(now_ms, senders):
                frames, collected = collected + transport.take(senders), []
                report = host.step(now_ms, frames)
                bench.send(as_message(report, report.deliveries))
            case StepOn(now_ms, senders, twin):
                frames, collected = collected + transport.take(senders), []
                bench.send(SteppedOn(_steps_with(twin, now_ms, frames, host, transport)))
            case Collect(senders):
                collected += transport.take(senders)
                bench.send(Done(host.wake_ms))
            case Obey() as order:
                pass_on(order, host, order.now_ms)
                bench.send(Done(host.wake_ms))
            case PeerChanged(name, alive=True):
                host.absent.discard(name)
                transport.connect(name)
            case PeerChanged(name, alive=False):
                host.absent.add(name)


def _steps_with(
    twin: str, now_ms: int, frames: list[bytes], host: Host, transport: ZeroMqTransport
) -> tuple[Stepped, ...]:
    """In a round of CPUs alone, twins that send only to each other need no barrier.

    A packet from the twin wakes this CPU in the next round, and no other node can have sent it
    anything. The twin goes on by the same rule, so its next packet shows that this still holds.
    """
    report = host.step(now_ms, frames)
    steps = [as_message(report, report.deliveries)]
    while (
        len(steps) < ROUNDS_OF_TWINS
        and report.receivers == (twin,)
        and report.wake_ms > now_ms
        and transport.awaits(twin, _TWIN_PATIENCE_MS)
    ):
        report = host.step(now_ms, transport.take([twin]))
        steps.append(as_message(report, report.deliveries))
    return tuple(steps)
