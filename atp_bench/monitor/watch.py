"""The invariants of one equipped train. It knows its nodes by their plain names."""

from typing import Final, Protocol

from atp_bench.monitor.evidence.scene import Scene
from atp_bench.monitor.faults import Faults
from atp_bench.monitor.invariants.authority import Authority
from atp_bench.monitor.invariants.doors import Doors
from atp_bench.monitor.invariants.envelope import Envelope
from atp_bench.monitor.invariants.grants import Grants
from atp_bench.monitor.invariants.limits import Limits
from atp_bench.monitor.invariants.passengers import Passengers
from atp_bench.monitor.invariants.progress import Progress
from atp_bench.monitor.invariants.queues import Queues
from atp_bench.monitor.invariants.release import Release
from atp_bench.monitor.invariants.unguarded import Unguarded
from atp_bench.monitor.violations import Breaches, Invariant, Violation
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.sample import Sample
from cpu_emul.train.sample import TrainSample
from cpu_emul.viom.sample import ViomSample
from net.topology import NODES
from net.vocabulary import DoorSide

_SILENCE_MS: Final = 2000
"""In real time, a node that is silent for this long has been stopped from outside the bench."""


class _OfTrain(Protocol):
    def see_train(self, train: TrainSample) -> None: ...


class Watch:
    def __init__(self, scene: Scene, queues: Queues, violations: list[Violation]) -> None:
        breaches = {each: Breaches(each, violations, scene.number) for each in Invariant}
        self._scene = scene
        self.authority = Authority(scene, breaches[Invariant.AUTHORITY])
        self.progress = Progress(scene, queues, breaches[Invariant.PROGRESS])
        self._envelope = Envelope(scene, breaches[Invariant.ENVELOPE])
        self._grants = Grants(scene, breaches[Invariant.GRANTS])
        self._release = Release(scene, breaches[Invariant.RELEASE])
        self._of_train: tuple[_OfTrain, ...] = (
            self.authority,
            Limits(scene, breaches[Invariant.LIMITS]),
            Unguarded(scene, breaches[Invariant.LIMITS]),
            self._envelope,
            *(Doors(scene, side, breaches[Invariant.DOORS]) for side in DoorSide),
            Passengers(scene, breaches[Invariant.PASSENGERS]),
            self._grants,
            self._release,
            self.progress,
        )

    def see_faults(self, faults: Faults) -> None:
        own = faults.of_train(self._scene.number)
        self._scene.troubles.see(own)
        self._grants.see_faults(own)
        self.progress.see_faults(own)

    def see_node(self, node: str, sample: Sample) -> None:
        self._scene.heard_ms[node] = sample.time_ms
        if isinstance(sample, CpuSample):
            self._see_cpu(node, sample)
        elif isinstance(sample, ViomSample):
            self._scene.news.see_viom(node, sample.followed_core)
            self._grants.see_viom(node, sample)

    def set_scene(self, train: TrainSample) -> None:
        scene, now_ms = self._scene, train.time_ms
        heard_ms = scene.heard_ms | scene.ground.heard_ms if scene.briefing.realtime else {}
        silent = [node for node, at_ms in heard_ms.items() if now_ms - at_ms > _SILENCE_MS]
        scene.troubles.step(now_ms, silent)
        scene.see_train(train)

    def see_train(self, train: TrainSample) -> None:
        for invariant in self._of_train:
            invariant.see_train(train)

    def _see_cpu(self, node: str, cpu: CpuSample) -> None:
        self.progress.see_cpu(node, cpu)
        spec = NODES[node]
        if cpu.sampled_ms is not None and spec.end and spec.cpu:
            core = self._scene.news.cores[spec.end]
            cycle = core.twins.pair(spec.cpu, cpu, cpu.sampled_ms)
            core.see_cycle(cycle)
            self._envelope.see_cycle(cycle)
            self._grants.see_cycle(cycle)
            self._release.see_cycle(cycle)
