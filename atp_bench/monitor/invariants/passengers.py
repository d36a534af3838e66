"""`passengers`: the train is braked in time for whatever endangers those on board or on the
platform, and its doors are held where the map says that nobody may leave.
"""

from collections.abc import Iterator
from typing import Final

from atp_bench.monitor.evidence.core import Channel
from atp_bench.monitor.evidence.line import Line
from atp_bench.monitor.evidence.scene import (
    Scene,
    is_manual,
    is_moving,
    signalling_channel,
    track_sides,
)
from atp_bench.monitor.evidence.since import LONG_AGO_MS, NOT_YET_MS, Since
from atp_bench.monitor.graph import is_under
from atp_bench.monitor.hazards import Hazard, Kind
from atp_bench.monitor.violations import Breaches, Party
from cpu_emul.train.commands import Defect
from cpu_emul.train.sample import TrainSample
from net.ports import Out
from net.vocabulary import DoorSide

_LEAVING_M: Final = 20.0
"""Further from a station, a train with a pulled handle runs on rather than stop in the tunnel."""
_SURE_STAND_MS: Final = 1500
_ORDER_LIFE_MS: Final = 7000
"""An order to open may take this long to pass through the CBI to a platform door."""
_OPEN_DOOR: Final = "a door open"
_SIDE_HANDLE: Final = "a side door's handle pulled"
_END_HANDLE: Final = "an end door's handle pulled"
_IN_EVERY_MODE: Final = (_OPEN_DOOR, _END_HANDLE)
_DANGERS: Final = {
    Defect.INTEGRITY_LOST: "its integrity lost",
    Defect.COUPLED_END_1: "another train coupled to it",
    Defect.COUPLED_END_2: "another train coupled to it",
    Defect.SIDE_HANDLE: _SIDE_HANDLE,
    Defect.END_HANDLE_1: _END_HANDLE,
    Defect.END_HANDLE_2: _END_HANDLE,
}
_HOLD_WIRE: Final = {DoorSide.A: Out.HDC_A, DoorSide.B: Out.HDC_B}


class Passengers:
    def __init__(self, scene: Scene, breaches: Breaches) -> None:
        self._scene = scene
        self._breaches = breaches
        self._dangers: Since[str] = Since()
        self._unheld: Since[DoorSide] = Since()
        self._binding_handles: set[str] = set()
        """Those that were pulled where they must stop the train, and still are."""
        self._manual_ms = self._moved_ms = LONG_AGO_MS
        self._was_docked = False

    def see_train(self, train: TrainSample) -> None:
        scene, now_ms = self._scene, train.time_ms
        dangers = [_DANGERS[each] for each in train.condition.defects if each in _DANGERS]
        if train.doors_open_a or train.doors_open_b:
            dangers.append(_OPEN_DOOR)
        self._dangers.see(now_ms, dangers)
        if is_manual(train):
            self._manual_ms = now_ms
        self._follow_handles(train)
        self._check_held_doors(train)
        if scene.set_off_ms == NOT_YET_MS:
            return
        for danger, known_ms, hazard in (*self._on_board(), *self._on_platform(train)):
            mode_ms = LONG_AGO_MS if danger in _IN_EVERY_MODE else self._manual_ms
            deadline_ms = max(known_ms, mode_ms, scene.set_off_ms) + scene.reaction_ms
            if now_ms >= deadline_ms and not train.emergency_brake:
                party = scene.line.misreported.get(hazard, Party.ATP) if hazard else Party.ATP
                how = f"ran unbraked at {train.speed_kmh:.2f} km/h with {danger}"
                self._report(train, danger, party, how)

    def _on_board(self) -> Iterator[tuple[str, int, None]]:
        for danger, since_ms in self._dangers.items():
            if danger not in (_SIDE_HANDLE, _END_HANDLE) or danger in self._binding_handles:
                yield danger, self._scene.news.known_ms(Channel.WIRES, since_ms), None

    def _on_platform(self, train: TrainSample) -> Iterator[tuple[str, int, Hazard]]:
        scene = self._scene
        for hazard in _platform_doors_beside(scene.line, train):
            if (since_ms := scene.line.hazards.get(hazard)) is not None:
                known_ms = scene.news.known_ms(signalling_channel(train), since_ms)
                yield f"{scene.briefing.name(hazard)} open beside it", known_ms, hazard

    def _follow_handles(self, train: TrainSample) -> None:
        """A handle holds a train that stands. A side one also stops it as it leaves a station."""
        scene, now_ms = self._scene, train.time_ms
        pulled = self._dangers.keys() & {_SIDE_HANDLE, _END_HANDLE}
        self._binding_handles &= pulled
        if is_moving(train):
            self._moved_ms = now_ms
            is_leaving = (
                self._was_docked and abs(train.travelled_m - scene.stood_at_m) <= _LEAVING_M
            )
            self._was_docked = is_leaving and not is_manual(train)
            if self._was_docked:
                self._binding_handles |= pulled - {_END_HANDLE}
            elif is_manual(train):
                self._binding_handles.discard(_SIDE_HANDLE)
            return
        self._was_docked |= bool(train.wires_1 & train.wires_2 & (Out.DE_A | Out.DE_B))
        for handle in pulled:
            if now_ms - max(self._moved_ms, self._dangers[handle]) >= _SURE_STAND_MS:
                self._binding_handles.add(handle)

    def _check_held_doors(self, train: TrainSample) -> None:
        """Only a core with an authority is sure enough of its place to keep passengers in."""
        scene, wires = self._scene, train.wires_1 & train.wires_2
        is_sure = train.wires_1 and train.wires_2 and (train.wires_1 | train.wires_2) & Out.FWD
        for side, wire in _HOLD_WIRE.items():
            is_unheld = bool(is_sure and not wires & wire) and any(
                area.side in track_sides(part, side)
                and is_under((part,), area.block, area.low_m, area.high_m)
                for area in scene.briefing.no_evacuation
                for part in train.occupied
            )
            if self._unheld.lasted_ms(train.time_ms, side, is_unheld) >= scene.reaction_ms:
                how = f"did not hold the doors of side {side.name}, where nobody may leave"
                self._report(train, side, Party.ATP, how)

    def _report(self, train: TrainSample, subject: object, party: Party, how: str) -> None:
        message = f"At {train.front_m:.1f} m the train {how}."
        self._breaches.report(train.time_ms, subject, party, message)


class PlatformEdges:
    """Watches the platform doors of the whole line."""

    def __init__(self, line: Line, breaches: Breaches) -> None:
        self._line = line
        self._breaches = breaches
        self._stood_ms: dict[tuple[int, Hazard], int] = {}
        """When each train last stood beside each platform door."""

    def see_line(self, now_ms: int) -> None:
        line = self._line
        for number, train in line.traffic.trains.items():
            for hazard in () if is_moving(train) else _platform_doors_beside(line, train):
                self._stood_ms[number, hazard] = now_ms
        for psd in line.lineside.open_psds:
            hazard = Hazard(Kind.OPEN_PSD, psd)
            is_driven_open = line.hazards[hazard] == now_ms and psd not in line.lineside.failed_psds
            if is_driven_open and not any(
                now_ms - self._stood_ms.get((number, hazard), LONG_AGO_MS) <= _ORDER_LIFE_MS
                and hazard in _platform_doors_beside(line, train)
                for number, train in line.traffic.trains.items()
            ):
                name = line.briefing.name(hazard)
                message = f"The CBI opened {name} with no train standing beside it."
                self._breaches.report(now_ms, hazard, Party.CBI, message)


def _platform_doors_beside(line: Line, train: TrainSample) -> list[Hazard]:
    return [
        Hazard(Kind.OPEN_PSD, edge.psd)
        for part in train.occupied
        for edge in line.graph.tracks[part.block].platforms
        if edge.psd is not None and is_under((part,), part.block, edge.low_m, edge.high_m)
    ]
