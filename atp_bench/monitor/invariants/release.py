"""`release`: an emergency brake is released only at standstill."""

from atp_bench.monitor.evidence.scene import STANDSTILL_KMH, Scene
from atp_bench.monitor.evidence.twins import CoreCycle
from atp_bench.monitor.violations import Breaches, Party
from cpu_emul.train.sample import TrainSample
from net.ports import Out
from net.vocabulary import CYCLE_MS, End


class Release:
    """The train holds its own brake, which would hide a core that lets go: both are watched."""

    def __init__(self, scene: Scene, breaches: Breaches) -> None:
        self._scene = scene
        self._breaches = breaches
        self._demanded_ms: dict[End, int] = {}

    def see_train(self, train: TrainSample) -> None:
        previous = self._scene.previous_train
        if previous is None or not previous.emergency_brake or train.emergency_brake:
            return
        if min(previous.speed_kmh, train.speed_kmh) > STANDSTILL_KMH:
            message = f"The emergency brake was released at {train.speed_kmh:.2f} km/h."
            self._breaches.report(train.time_ms, "train", Party.WORLD, message)

    def see_cycle(self, cycle: CoreCycle) -> None:
        first, second, train = cycle.first, cycle.second, self._scene.train
        if second is None or train is None:
            return
        if first.ports_1 & second.ports_1 & first.ports_2 & second.ports_2 & Out.EBRD:
            let_go = self._demanded_ms.get(cycle.core) == cycle.sampled_ms - CYCLE_MS
            if let_go and train.speed_kmh > self._scene.cog_a_cycle_kmh:
                message = f"Core {cycle.core.value} withdrew its emergency brake"
                message += f" at {train.speed_kmh:.2f} km/h."
                self._breaches.report(cycle.sampled_ms, cycle.core, Party.ATP, message)
        # A core that rejoins a running train starts restrictive, but has braked nothing.
        elif train.emergency_brake and first.emergency_causes and second.emergency_causes:
            self._demanded_ms[cycle.core] = cycle.sampled_ms
