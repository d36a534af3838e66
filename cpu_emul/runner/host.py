"""A node with its links: what all three modes step."""

from collections.abc import Container

from cpu_emul.factory import make_node
from cpu_emul.node import NEVER_MS, Node, NodeContext, Outgoing, RunOptions
from cpu_emul.runner.clock import DriftClock, NodeClock
from cpu_emul.runner.folders import Folders
from cpu_emul.runner.log import NodeLog
from cpu_emul.runner.taps import Delivery, tap
from cpu_emul.runner.threats import Disturb, Threats
from cpu_emul.sample import Sample
from cpu_emul.storage import FolderStorage
from net.records import Record, replace
from net.topology import ANY_NODE, NODES, node_for
from net.transports.transport import Transport


class StepReport(Record):
    wake_ms: int
    receivers: tuple[str, ...]
    """Each was sent one packet."""
    samples: list[Sample]
    deliveries: list[Delivery]


class Power(Record):
    """The command for each node of a train that enters or leaves. Only the first starts with it."""

    on: bool


class Host:
    def __init__(
        self,
        name: str,
        folders: Folders,
        options: RunOptions,
        boot_ms: int,
        transport: Transport,
        tested: Container[str] | None = None,
    ) -> None:
        """`tested` is for a run with no recording: the CPUs whose variables something reads."""
        self.log = NodeLog(folders.logs, name, boot_ms)
        self.spec = spec = ANY_NODE[name]
        self._site, self._storage = folders.read_site(), FolderStorage(folders.build / name)
        self._options, self._tested = options, tested
        self._node = self._new_node(boot_ms)
        self._awaiting: list[Record] | None = None if spec.train == 1 else []
        """While it has no power, the commands that it is to be given when it has."""
        if self.has_power:
            self.log("powered up")
        self._full_names = {plain: node_for(spec.train, plain) for plain in NODES}
        self._threats = Threats(f"{options.seed} {name} {boot_ms}")
        self._clock = NodeClock()
        self._is_disturbed = False
        """Whether either of those two has ever had a command."""
        self._transport = transport
        self._name, self._outside = name, options.outside
        self.command_types: tuple[type[Record], ...] = (
            Power,
            Disturb,
            DriftClock,
            *self._node.COMMANDS,
        )
        self.absent: set[str] = set()
        """The nodes that are known to be dead, and are sent nothing."""

    @property
    def has_power(self) -> bool:
        return self._awaiting is None

    @property
    def wake_ms(self) -> int:
        if self._awaiting is not None:
            return NEVER_MS
        if not self._is_disturbed:
            return self._node.wake_ms
        return min(self._clock.run_ms(self._node.wake_ms), self._threats.wake_ms)

    def step(self, now_ms: int, frames: list[bytes]) -> StepReport:
        if self._awaiting is not None:
            return StepReport(NEVER_MS, (), [], [])
        self.log.time_ms = now_ms
        node = self._node
        sent = node.step(self._clock.own_ms(now_ms) if self._is_disturbed else now_ms, frames)
        if self.spec.train != 1:
            sent = [Outgoing(self._full_names[each.receiver], each.frame) for each in sent]
        if self._is_disturbed:
            sent = self._threats.apply(now_ms, sent)
        packets: dict[str, list[bytes]] = {}
        for outgoing in sent:
            receiver = outgoing.receiver
            if receiver in packets:
                packets[receiver].append(outgoing.frame)
            elif receiver not in self.absent:
                packets[receiver] = [outgoing.frame]
        deliveries = tap(now_ms, self._name, frames) if frames else []
        for receiver, packet in packets.items():
            self._transport.send(receiver, packet)
            if receiver in self._outside:  # Its links can be tapped at this end only.
                deliveries += tap(now_ms, receiver, packet)
        samples, node.samples = node.samples, []
        if self._clock.has_drifted:
            # The bench judges by the run's time, whatever the node's clock says.
            samples = [replace(sample, time_ms=now_ms) for sample in samples]
        return StepReport(self.wake_ms, tuple(packets), samples, deliveries)

    def obey(self, now_ms: int, command: Record) -> None:
        self.log.time_ms = now_ms
        self.log("command", command=repr(command))
        self._is_disturbed |= isinstance(command, (Disturb, DriftClock))
        if isinstance(command, Power):
            self._switch(now_ms, command.on)
        elif isinstance(command, Disturb):
            self._threats.obey(command)
        elif isinstance(command, DriftClock):
            self._clock.obey(now_ms, command)
        elif self._awaiting is not None:
            self._awaiting.append(command)
        else:
            self._node.obey(self._clock.own_ms(now_ms), command)

    def close(self) -> None:
        self.log.close()

    def _switch(self, now_ms: int, on: bool) -> None:
        awaiting, self._awaiting = self._awaiting, None if on else []
        if on and awaiting is not None:
            self.log("powered up")
            own_ms = self._clock.own_ms(now_ms)
            self._node = self._new_node(own_ms)
            for command in awaiting:
                self._node.obey(own_ms, command)

    def _new_node(self, boot_ms: int) -> Node:
        context = NodeContext(self.spec, self._options, boot_ms, self.log)
        return make_node(context, self._site, self._storage, self._tested)
