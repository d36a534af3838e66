"""Hands every observation, in the order of the stamps, to the evidence and then the invariants."""

from typing import Final, Protocol

from atp_bench.monitor.briefing import Briefing
from atp_bench.monitor.evidence.ground import Ground
from atp_bench.monitor.evidence.line import Line
from atp_bench.monitor.evidence.scene import Scene
from atp_bench.monitor.evidence.troubles import Troubles
from atp_bench.monitor.evidence.twins import Twins
from atp_bench.monitor.evidence.wiretap import Opened, Wiretap
from atp_bench.monitor.faults import Faults
from atp_bench.monitor.invariants.authority import Authority
from atp_bench.monitor.invariants.doors import Doors
from atp_bench.monitor.invariants.envelope import Envelope
from atp_bench.monitor.invariants.grants import Grants
from atp_bench.monitor.invariants.interlocking import Interlocking
from atp_bench.monitor.invariants.limits import Limits
from atp_bench.monitor.invariants.passengers import Passengers
from atp_bench.monitor.invariants.progress import Progress
from atp_bench.monitor.invariants.release import Release
from atp_bench.monitor.invariants.separation import Separation
from atp_bench.monitor.invariants.unguarded import Unguarded
from atp_bench.monitor.timeline import Observation, Timeline
from atp_bench.monitor.violations import Breaches, Invariant, Violation
from cpu_emul.cbi.sample import CbiSample
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.runner.taps import Delivery
from cpu_emul.sample import Sample
from cpu_emul.train.sample import TrainSample
from cpu_emul.viom.sample import ViomSample
from cpu_emul.zc.sample import ZcSample
from net.vocabulary import DoorSide

_SILENCE_MS: Final = 2000
"""In real time, a node that is silent for this long has been stopped from outside the bench."""
_BATCH: Final = 600
"""Observations wait until so many are in, or until somebody asks. Judged a cycle at a time, they
cost twice as much: the nodes' work has by then driven the judge out of the processor's cache."""


class _TrainWatch(Protocol):
    def see_train(self, train: TrainSample) -> None: ...


class Monitor:
    """An instant is judged once all of it is in, so `violations` is whole after `finish`."""

    def __init__(self, briefing: Briefing) -> None:
        self._violations: list[Violation] = []
        self._settled: list[Observation] = []
        self._stamp_ms = -1
        breaches = {invariant: Breaches(invariant, self._violations) for invariant in Invariant}
        self._timeline = Timeline(briefing.realtime)
        self._scene = scene = Scene(Line(briefing), Ground(), Troubles())
        self._twins, self._wiretap = Twins(), Wiretap(scene)
        self._authority = Authority(scene, breaches[Invariant.AUTHORITY])
        self._interlocking = Interlocking(scene, breaches[Invariant.INTERLOCKING])
        self._envelope = Envelope(scene, breaches[Invariant.ENVELOPE])
        self._grants = Grants(scene, breaches[Invariant.GRANTS])
        self._release = Release(scene, breaches[Invariant.RELEASE])
        self._progress = Progress(scene, breaches[Invariant.PROGRESS])
        self._of_train: tuple[_TrainWatch, ...] = (
            self._interlocking,
            self._authority,
            Limits(scene, breaches[Invariant.LIMITS]),
            Unguarded(scene, breaches[Invariant.LIMITS]),
            Separation(scene, breaches[Invariant.SEPARATION]),
            self._envelope,
            *(Doors(scene, side, breaches[Invariant.DOORS]) for side in DoorSide),
            Passengers(scene, breaches[Invariant.PASSENGERS]),
            self._grants,
            self._release,
            self._progress,
        )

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
        if isinstance(observation, Delivery):
            self._timeline.add(observation.time_ms, "", self._wiretap.opened(observation))
        else:
            self._timeline.add(observation.time_ms, "", observation)

    def finish(self, time_ms: int) -> None:
        self._settled += self._timeline.rest()
        self._judge()
        self._progress.finish(time_ms)

    def _judge(self) -> None:
        scene, observations, self._settled = self._scene, self._settled, []
        for node, observation in observations:
            if isinstance(observation, Sample):
                scene.heard_ms[node] = observation.time_ms
            match observation:
                case Opened():
                    for claim in self._wiretap.claims(observation):
                        self._interlocking.see_claim(claim)
                        self._authority.see_claim(claim)
                case CpuSample():
                    self._see_cpu(node, observation)
                case ViomSample():
                    scene.news.see_viom(node, observation.followed_core)
                    self._grants.see_viom(node, observation)
                case TrainSample():
                    self._see_train(observation)
                case CbiSample():
                    scene.line.see_cbi(observation)
                    self._interlocking.see_cbi(observation)
                case ZcSample() if observation.surroundings is not None:
                    scene.line.played_for_outside = observation.surroundings
                case Faults():
                    scene.troubles.see(observation)
                    self._grants.see_faults(observation)
                    self._progress.see_faults(observation)

    def _see_cpu(self, node: str, cpu: CpuSample) -> None:
        self._progress.see_cpu(node, cpu)
        if cpu.sampled_ms is not None:
            cycle = self._twins.pair(node, cpu, cpu.sampled_ms)
            self._scene.news.cores[cycle.core].see_cycle(cycle)
            self._envelope.see_cycle(cycle)
            self._grants.see_cycle(cycle)
            self._release.see_cycle(cycle)

    def _see_train(self, train: TrainSample) -> None:
        scene, now_ms = self._scene, train.time_ms
        heard_ms = scene.heard_ms.items() if scene.briefing.realtime else ()
        scene.troubles.step(now_ms, [node for node, at in heard_ms if now_ms - at > _SILENCE_MS])
        scene.line.see(now_ms, train.surroundings)
        scene.see_train(train)
        for invariant in self._of_train:
            invariant.see_train(train)
