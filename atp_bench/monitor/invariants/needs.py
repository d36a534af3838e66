"""For `progress`: whether something that the train needs is really missing.

It takes two things: the lack must show, and a fault must lie where it could have caused it. A
fault that takes nothing away excuses nothing, and a lack with no fault is the equipment's own.
"""

from collections.abc import Iterable
from typing import Final

from atp_bench.monitor.evidence.core import Channel, Core
from atp_bench.monitor.evidence.scene import Scene, is_manual
from atp_bench.monitor.evidence.troubles import (
    FROM_CBI,
    FROM_WORLD,
    GROUND,
    OF_CORE,
    WIRING,
    Part,
    is_lingering,
)
from atp_bench.monitor.faults import CORE_NODES
from atp_bench.monitor.invariants.obstacles import red_signals
from cpu_emul.train.commands import Defect
from cpu_emul.train.sample import TrainSample
from net.addresses import VIOM_UNITS
from net.messages.rbc import OrderKind
from net.ports import Out
from net.topology import NODES, Role, cpu_name, node_name
from net.vocabulary import Cpu, End

_ON_BOARD_MS: Final = 300
_INPUTS_MS: Final = 500
_REPORT_MS: Final = 1500
_STATUS_MS: Final = 3000
_SPLIT_MS: Final = 3000
"""The ages from which each kind of news is missed."""
_LC_SHARE_OF_LIFE: Final = 0.85
"""The ATO gives the LC's word up a tenth of its life before the ATP does."""
_ASKING_MS: Final = 3000
_ANSWER_MS: Final = {
    (Channel.SIGNALLING, Role.ZC): 2500,
    (Channel.BLOCK_MODE, Role.CBI): 2500,
    (Channel.PLATFORM_DOORS, Role.CBI): 1500,
}
_HOLDING_DEFECTS: Final = frozenset(
    (
        Defect.ROLLING_BACK,
        Defect.STOPPED_DEAD,
        Defect.SIDE_HANDLE,
        Defect.END_HANDLE_1,
        Defect.END_HANDLE_2,
    )
)
_DOOR_DEFECTS: Final = frozenset((Defect.DOOR_FORCED_A, Defect.DOOR_FORCED_B, Defect.DOOR_JAMMED))
_SHAPE_DEFECTS: Final = frozenset(
    (Defect.INTEGRITY_LOST, Defect.COUPLED_END_1, Defect.COUPLED_END_2)
)
_CCNVS: Final = {end: node_name(Role.CCNV, end) for end in End}
_CPUS: Final = {end: tuple(cpu_name(end, cpu) for cpu in Cpu) for end in End}


class Needs:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._now_ms = 0
        self._halted: set[str] = set()

    def see_cpu(self, node: str, time_ms: int, is_halted: bool) -> None:
        """A CPU that a fault has stopped waits for the operator to restart it."""
        self._now_ms, end = time_ms, NODES[node].end
        if not is_halted or end is None:
            self._halted.discard(node)
        elif self._has_halted(end) or self._touch(OF_CORE[end]):
            self._halted.add(node)

    def is_stranded(self, train: TrainSample) -> bool:
        """Whether no sound equipment could take the train on."""
        self._now_ms = train.time_ms
        if self._is_held(train):
            return True
        if not self._has_trouble(train):
            return False
        commander, cores = self._scene.news.commander, self._scene.news.cores.values()
        # A core whose CPUs differ gets no authority, but may stay in command.
        is_stuck = self._is_split(commander) and not all(core.has_location for core in cores)
        if is_stuck or all(self._is_out(train, core) for core in cores) or self._lacks_wires(train):
            return True
        needs_ground = commander.has_location or not is_manual(train)
        if needs_ground and any(map(self._lacks, GROUND)):
            return True
        return self._lacks(Role.CBI) and any(red_signals(self._scene, train))

    def is_upset(self, train: TrainSample) -> bool:
        """Whether enough is amiss for sound equipment to brake it, if it is not stranded."""
        self._now_ms = train.time_ms
        condition = train.condition
        if condition.weak_brakes or condition.poor_adhesion or _is_misshapen(train):
            return True
        if not self._has_trouble(train):
            return False
        core = self._scene.news.commander
        if not (train.wires_1 and train.wires_2) and any(map(self._touch, OF_CORE.values())):
            return True
        if core.unlisted_ms and self._touch(FROM_WORLD[Role.LC]):
            return True
        is_lost = not (core.has_location or is_manual(train)) and self._touch(OF_CORE[core.end])
        return is_lost or self._is_out(train, core) or self._is_split(core)

    def may_be_lost(self, train: TrainSample) -> bool:
        """Whether anything could keep a sound core from its location."""
        self._now_ms, core = train.time_ms, self._scene.news.commander
        return _is_misshapen(train) or self._touch(CORE_NODES[core.end])

    def _has_trouble(self, train: TrainSample) -> bool:
        touched = self._scene.troubles.are_any(self._now_ms)
        return bool(touched or self._halted or train.condition.failed_axles)

    def _is_held(self, train: TrainSample) -> bool:
        """By an order, a passenger or the rolling stock."""
        scene, orders = self._scene, self._scene.line.orders
        defects, is_open = set(train.condition.defects), train.doors_open_a or train.doors_open_b
        has_lapsed = orders.lapses_at_ms is not None and train.time_ms >= orders.lapses_at_ms
        return bool(
            train.held
            or train.off_track
            or defects & _HOLDING_DEFECTS
            or (is_open and defects & _DOOR_DEFECTS)
            or (_CCNVS[scene.news.commander.end], train.front_end) in scene.troubles.faults.holding
            or has_lapsed
            or any(order.kind is OrderKind.UNCONDITIONAL_STOP for order in orders.rbc_orders)
        )

    def _is_out(self, train: TrainSample, core: Core) -> bool:
        now_ms, end = self._now_ms, core.end
        if self._has_halted(end) or (
            end in train.condition.failed_axles and not core.has_kinematics
        ):
            return True
        if core.ports & Out.EBRD != Out.EBRD and self._touch(_CPUS[end]):
            return True
        of_each_viom_ms = (max(core.inputs_ms[unit] for unit in VIOM_UNITS[each]) for each in End)
        if now_ms - min(of_each_viom_ms) > _INPUTS_MS and self._touch((*OF_CORE[end], *WIRING)):
            return True
        is_silent = now_ms - min(core.cycled_ms, core.request_ms, core.drive_ms) > _ON_BOARD_MS
        is_unfit = is_silent or not core.has_kinematics or not core.ports
        return is_unfit and self._touch(OF_CORE[end])

    def _has_halted(self, end: End) -> bool:
        return not self._halted.isdisjoint(_CPUS[end])

    def _is_split(self, core: Core) -> bool:
        return self._now_ms - core.split_ms <= _SPLIT_MS and self._touch(OF_CORE[core.end])

    def _lacks_wires(self, train: TrainSample) -> bool:
        is_cut_off = self._touch(WIRING) or all(map(self._touch, OF_CORE.values()))
        return is_cut_off and not (train.wires_1 and train.wires_2)

    def _lacks(self, node: Role) -> bool:
        """Whether the train misses what that piece of ground equipment gives."""
        scene, now_ms = self._scene, self._now_ms
        is_deaf = scene.ground.report_age_ms(now_ms, node) > _REPORT_MS
        is_cut_off = is_lingering(now_ms, scene.cut_off_ms(node))
        if node is Role.LC:
            return is_cut_off and self._lacks_lc()
        if is_deaf and self._touch(FROM_WORLD[node]) and node in scene.ground.listeners:
            return True
        if node is Role.ZC and scene.ground.status_age_ms(now_ms) > _STATUS_MS:
            return self._touch(FROM_CBI) or is_cut_off
        core = scene.news.commander
        return is_cut_off and any(
            now_ms - core.asked_ms[channel] <= _ASKING_MS
            and now_ms - core.heard_ms[channel] > age_ms
            for (channel, speaker), age_ms in _ANSWER_MS.items()
            if speaker is node
        )

    def _lacks_lc(self) -> bool:
        news = self._scene.news
        core, life_ms = news.commander, news.lives_ms[Channel.TSRS]
        authorized = {zc for report in core.lc_reports.values() for zc in report.authorized_zcs}
        has_lapsed = self._now_ms - core.heard_ms[Channel.TSRS] > _LC_SHARE_OF_LIFE * life_ms
        return has_lapsed or authorized != self._scene.briefing.lc_of_zc.keys()

    def _touch(self, parts: Iterable[Part]) -> bool:
        return is_lingering(self._now_ms, self._scene.troubles.last_ms(parts))


def _is_misshapen(train: TrainSample) -> bool:
    """Its length is in doubt, or its wheels do not follow the rail."""
    condition = train.condition
    return bool(condition.failed_axles or _SHAPE_DEFECTS.intersection(condition.defects))
