"""One node as a process of its own."""

import ctypes
import os
import signal
import sys
from contextlib import suppress
from socket import socket
from typing import Final, NoReturn

import zmq

from cpu_emul.runner.bench_link import BenchLink
from cpu_emul.runner.control import Hello, Start
from cpu_emul.runner.control_pipe import ControlPipe
from cpu_emul.runner.folders import Folders
from cpu_emul.runner.host import Host
from cpu_emul.runner.lockstep import run_in_lockstep
from cpu_emul.runner.realtime import run_in_real_time
from net.topology import receivers_of
from net.transports.endpoints import BENCH, Endpoints
from net.transports.zeromq import Socket, ZeroMqTransport

_PR_SET_PDEATHSIG: Final = 1


def run_node(
    name: str, folders: Folders, endpoints: Endpoints, *, realtime: bool, parent_pid: int | None
) -> NoReturn:
    """Runs until it is killed or, if `parent_pid` is given, until that process ends."""
    if parent_pid is not None and sys.platform == "linux":
        # Unlike the look at the parent's id that the loops take, this also ends a stopped process.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if not realtime and sys.platform == "linux":
        # A thread that is woken then waits its turn, so each step runs through in one piece.
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
    context: zmq.Context[Socket] = zmq.Context()
    transport = ZeroMqTransport(context, endpoints, name, lossless=not realtime)
    for receiver in receivers_of(name, folders.read_site().world.trains):
        transport.connect(receiver)
    if realtime:
        link = BenchLink(context, endpoints.dial(name, BENCH), parent_pid)
        host, start = _powered_up(name, folders, transport, link)
        run_in_real_time(host.spec, host, transport, link, start.epoch_ns)
    pipe = ControlPipe(socket(fileno=sys.stdin.fileno()))
    try:
        run_in_lockstep(_powered_up(name, folders, transport, pipe)[0], transport, pipe)
    except EOFError:
        raise SystemExit from None


def _powered_up(
    name: str, folders: Folders, transport: ZeroMqTransport, bench: BenchLink | ControlPipe
) -> tuple[Host, Start]:
    bench.send(Hello(name, os.getpid()))
    start = bench.receive()
    while not isinstance(start, Start):
        start = bench.receive()
    host = Host(name, folders, start.options, start.boot_ms, transport)
    host.absent.update(start.absent)
    transport.log = host.log
    return host, start
