"""The loop of a node's process in virtual time: it steps when the bench says so."""

from typing import NoReturn

from cpu_emul.runner.bench_link import BenchLink, pass_on
from cpu_emul.runner.control import Collect, Done, Obey, PeerChanged, Step
from cpu_emul.runner.host import Host
from net.transports.zeromq import ZeroMqTransport


def run_in_lockstep(host: Host, transport: ZeroMqTransport, bench: BenchLink) -> NoReturn:
    collected: list[bytes] = []
    bench.send(Done(host.wake_ms))
    while True:
        match bench.receive():
            case Step(now_ms, senders):
                frames, collected = collected + transport.take(senders), []
                report = host.step(now_ms, frames)
                bench.report(report, report.deliveries)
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
