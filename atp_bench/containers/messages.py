"""What the bench and a node's supervisor say to each other."""

from typing import Final

from atp_bench.run.usage import ProcessUsage
from cpu_emul.runner.control import Codec
from net.records import Record


class Enlist(Record):
    """The supervisor has heard nothing for a while, or nothing yet."""

    name: str


class Kit(Record):
    """The part of the built project that the node reads."""

    run: str
    """What the node stored in another run is void."""
    files: tuple[tuple[str, bytes], ...]


class Do(Record):
    """Do this to the node's process."""

    process: str
    """The name of a `Process`."""


class RollCall(Record):
    """Asks for a Report."""

    last: bool = False
    """The run is over: end the node, report, and end."""


class Report(Record):
    """What has happened since the previous report."""

    from_outside: tuple[str, ...]
    """The name of each `Process` that was done to the node, and not by the supervisor."""
    lost_networks: tuple[str, ...]
    log: bytes
    crash: str | None
    """The last words of a node that has ended by itself."""
    last: bool
    usage: ProcessUsage | None = None
    """Of the node's process, if it has one."""


Message = Enlist | Kit | Do | RollCall | Report
CODEC: Final[Codec[Message]] = Codec(Enlist, Kit, Do, RollCall, Report)
