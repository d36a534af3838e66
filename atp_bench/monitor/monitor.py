"""Hands every observation, in the order of the stamps, to the evidence and then the invariants."""

from math import inf
from typing import Final

from atp_bench.monitor.briefing import Briefing
from atp_bench.monitor.evidence.ground import Ground
from atp_bench.monitor.evidence.line import Line
from atp_bench.monitor.evidence.locks import Locks
from atp_bench.monitor.evidence.scene import Scene
from atp_bench.monitor.evidence.wiretap import Opened, Wiretap
from atp_bench.monitor.faults import Faults
from atp_bench.monitor.invariants.aspects import OF_CBI
from atp_bench.monitor.invariants.entries import Entries
from atp_bench.monitor.invariants.holdings import Holdings
from atp_bench.monitor.invariants.interlocking import Interlocking
from atp_bench.monitor.invariants.passengers import PlatformEdges
from atp_bench.monitor.invariants.queues import Queues
from atp_bench.monitor.invariants.separation import Separation
from atp_bench.monitor.timeline import Observation, Timeline, Trains
from atp_bench.monitor.violations import Breaches, Invariant, Violation
from atp_bench.monitor.watch import Watch
from cpu_emul.cbi.sample import CbiSample
from cpu_emul.runner.taps import Delivery
from cpu_emul.sample import Sample
from cpu_emul.zc.sample import ZcSample
from net.topology import nodes_of, unprefixed

_BATCH: Final = 600
"""Observations wait until so many are in, or until somebody asks. Judged a cycle at a time, they
cost twice as much: the nodes' work has by then driven the judge out of the processor's cache."""


class Monitor:
    """An instant is judged once all of it is in, so `violations` is whole after `finish`."""

    def __init__(self, briefing: Briefing) -> None:
        self._violations: list[Violation] = []
        self._settled: list[Observation] = []
        self._stamp_ms = -1
        self._timeline = Timeline(briefing.realtime)
        trains, queues = briefing.world.trains, Queues()
        self._line, self._ground = line, ground = Line(briefing), Ground(trains)
        locks = Locks(line)
        scenes = {number: Scene(line, ground, locks, number) for number in range(1, trains + 1)}
        self._wiretap = Wiretap(scenes)
        self._watches = {n: Watch(scene, queues, self._violations) for n, scene in scenes.items()}
        """Of the trains that have not left."""
        self._entered = {1}
        self._on_board = {
            name: unprefixed(name) for name, node in nodes_of(trains).items() if node.end
        }
        concerned = 1 if trains == 1 else 0
        breaches = {each: Breaches(each, self._violations, concerned) for each in Invariant}
        self._interlocking = Interlocking(scenes, breaches[Invariant.INTERLOCKING])
        self._separation = Separation(line, scenes, breaches[Invariant.SEPARATION])
        self._holdings = Holdings(line, scenes, breaches[Invariant.AUTHORITY])
        self._entries = Entries(line, breaches[Invariant.PROGRESS])
        self._platform_edges = PlatformEdges(line, breaches[Invariant.PASSENGERS])

    @property
    def least_gap_m(self) -> float | None:
        """Between any two trains, along the track. None if no two were ever on one way."""
        self._judge()
        return None if self._separation.least_gap_m == inf else self._separation.least_gap_m

    @property
    def violations(self) -> list[Violation]:
        self._judge()
        return self._violations

    def observe(self, node: str, sample: Sample) -> None:
        """Takes any node's sample."""
        self._timeline.add(sample.time_ms, node, sample)
        if sample.time_ms != self._stamp_ms:
            self._stamp_ms = sample.time_ms
            self._settled += self._timeline.settled(sample.time_ms)
            if len(self._settled) >= _BATCH:
                self._judge()

    def note(self, observation: Delivery | Faults) -> None:
        """Takes frames that have been delivered, or the faults in force from now on."""
        if isinstance(observation, Faults):
            self._timeline.add(observation.time_ms, "", observation)
        elif (opened := self._wiretap.opened(observation)).frames:
            self._timeline.add(observation.time_ms, "", opened)

    def finish(self, time_ms: int) -> None:
        self._settled += self._timeline.rest()
        self._judge()
        self._separation.measure()
        for number in sorted(self._entered):
            self._watches[number].progress.finish(time_ms)

    def _judge(self) -> None:
        watches, observations, self._settled = self._watches, self._settled, []
        for node, observation in observations:
            if isinstance(observation, Opened):
                for claim in self._wiretap.claims(observation):
                    if isinstance(claim.message, OF_CBI):
                        self._interlocking.aspects.see_claim(claim)
                    elif claim.train in watches:
                        watches[claim.train].authority.see_claim(claim)
            elif isinstance(observation, Sample):
                if node not in self._on_board:
                    self._see_ground(node, observation)
                    continue
                train, name = self._on_board[node]
                if train in watches:
                    watches[train].see_node(name, observation)
            elif isinstance(observation, Trains):
                self._see_trains(observation)
            elif isinstance(observation, Faults):
                for watch in watches.values():
                    watch.see_faults(observation)

    def _see_ground(self, node: str, sample: Sample) -> None:
        self._ground.heard_ms[node] = sample.time_ms
        if isinstance(sample, CbiSample):
            self._line.see_cbi(sample)
            self._interlocking.see_cbi(sample)
        elif isinstance(sample, ZcSample) and sample.surroundings is not None:
            self._line.played_for_outside = sample.surroundings

    def _see_trains(self, trains: Trains) -> None:
        """All the evidence of the instant is filed before anything is judged."""
        now_ms, watches, present = trains.time_ms, self._watches, []
        self._line.see(now_ms, trains.samples)
        for train in trains.samples:
            watch = watches.get(train.number)
            if watch is None:
                continue
            if train.has_left:
                watch.progress.see_leaving(train)
                self._entered.discard(train.number)
                del watches[train.number]
            else:
                self._entered.add(train.number)
                watch.set_scene(train)
                present.append((watch, train))
        self._interlocking.see_line(now_ms)
        for watch, train in present:
            watch.see_train(train)
        self._holdings.see_line(now_ms)
        self._separation.see_line(now_ms)
        self._platform_edges.see_line(now_ms)
        self._entries.see_line(now_ms)
        if len(present) < len(self._entered):
            for number in sorted(self._entered):
                watches[number].progress.miss(now_ms)
