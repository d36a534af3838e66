"""Hands the samples of every node, in the order of their stamps, to the six invariants."""

from collections.abc import Iterable, Sequence
from typing import Any, Final

from atp_bench.monitor.ceilings import Ceilings
from atp_bench.monitor.doors import Doors
from atp_bench.monitor.envelope import Envelope
from atp_bench.monitor.faults import Faults
from atp_bench.monitor.grants import Grants
from atp_bench.monitor.limits import Limits
from atp_bench.monitor.notices import Notices
from atp_bench.monitor.progress import Progress
from atp_bench.monitor.release import Release
from atp_bench.monitor.rollback import Rollback
from atp_bench.monitor.scene import Scene
from atp_bench.monitor.timeline import Timeline
from atp_bench.monitor.twins import Twins
from atp_bench.monitor.violations import Breaches, Invariant, Violation
from cpu_emul.cbi.sample import CbiSample
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.layout import World
from cpu_emul.lc.sample import LcSample
from cpu_emul.node import DriverStyle
from cpu_emul.train.sample import TrainSample
from cpu_emul.viom.sample import ViomSample
from cpu_emul.zc.sample import ZcSample
from net.records import Record
from net.vocabulary import DoorSide

AUTHORITY_VALIDITY_MS: Final = 5000
TSR_VALIDITY_MS: Final = 300_000
ROLLBACK_LIMIT_M: Final = 2.0


class Monitor:
    """An instant is judged once its samples are all in, so `violations` is whole after `finish`.

    The validities and the limit are the project's, where it departs from the typical ones.
    """

    def __init__(
        self,
        world: World,
        realtime: bool,
        driver: DriverStyle = DriverStyle.CAREFUL,
        authority_validity_ms: int = AUTHORITY_VALIDITY_MS,
        tsr_validity_ms: int = TSR_VALIDITY_MS,
        ceilings: type[Ceilings] = Ceilings,
        rollback_limit_m: float = ROLLBACK_LIMIT_M,
    ) -> None:
        self.violations: list[Violation] = []
        breaches = {invariant: Breaches(invariant, self.violations) for invariant in Invariant}
        self._timeline = Timeline(realtime)
        self._twins = Twins()
        self._scene = scene = Scene(world, realtime)
        self._notices = notices = Notices(scene, authority_validity_ms, tsr_validity_ms)
        self._limits = Limits(scene, notices, breaches[Invariant.LIMITS], ceilings(scene))
        self._rollback = Rollback(scene, rollback_limit_m, breaches[Invariant.LIMITS])
        self._envelope = Envelope(scene, breaches[Invariant.ENVELOPE])
        self._doors = [Doors(scene, side, breaches[Invariant.DOORS]) for side in DoorSide]
        self._grants = Grants(scene, notices, breaches[Invariant.GRANTS])
        self._release = Release(scene, breaches[Invariant.RELEASE])
        self._progress = Progress(scene, notices, breaches[Invariant.PROGRESS], driver)

    def observe(self, node: str, sample: Any) -> None:
        """Takes any node's sample."""
        self._timeline.add(sample.time_ms, node, sample)
        self._judge(self._timeline.settled(sample.time_ms))

    def set_faults(self, time_ms: int, actions: Sequence[str], down: frozenset[str]) -> None:
        """The faults in force from now on. `down` has the nodes that are dead or paused."""
        self._timeline.add(time_ms, "", Faults(time_ms, tuple(actions), down))

    def lose_train(self, time_ms: int) -> None:
        """Its process is killed or restarted. The run may end before any sample shows that."""
        self._progress.see_train_lost(time_ms)

    def finish(self, time_ms: int) -> None:
        self._judge(self._timeline.rest())
        self._progress.finish(time_ms)

    def _judge(self, samples: Iterable[tuple[str, Record]]) -> None:
        scene = self._scene
        for node, sample in samples:
            if isinstance(sample, Faults):
                self._see_faults(sample)
                continue
            scene.heard_ms[node] = sample[0]
            match sample:
                case CpuSample():
                    self._see_cpu(node, sample)
                case ViomSample():
                    self._grants.see_viom(node, sample)
                case TrainSample():
                    self._see_train(sample)
                case ZcSample():
                    self._notices.see_zc(sample)
                    self._grants.see_zc(sample)
                    scene.zc = sample
                case LcSample():
                    self._notices.see_lc(sample)
                    scene.lc = sample
                case CbiSample():
                    self._notices.see_cbi(sample)
                    scene.cbi = sample

    def _see_faults(self, faults: Faults) -> None:
        self._notices.see_faults(faults)
        self._grants.see_faults(faults)
        self._progress.see_faults(faults)
        self._scene.faults = faults

    def _see_cpu(self, node: str, cpu: CpuSample) -> None:
        self._progress.see_cpu(node, cpu)
        if cpu.sampled_ms is not None:
            cycle = self._twins.pair(node, cpu, cpu.sampled_ms)
            self._envelope.see_cycle(cycle)
            self._grants.see_cycle(cycle)
            self._release.see_cycle(cycle)

    def _see_train(self, train: TrainSample) -> None:
        self._limits.see_train(train)
        self._rollback.see_train(train)
        self._envelope.see_train(train)
        for doors in self._doors:
            doors.see_train(train)
        self._grants.see_train(train)
        self._release.see_train(train)
        self._progress.see_train(train)
        self._scene.previous_train = train
