"""Gathers from a recording how each process fared: its states, its links and its timing."""

from dataclasses import dataclass, field
from typing import Any, Final

from atp_bench.recording.mcap_file import GAP, Event
from atp_bench.recording.signals import SILENT_AFTER_MS
from atp_bench.report.thinning import Lane, State
from cpu_emul.ccnv.sample import CcnvSample
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.sample import Sample
from cpu_emul.train.sample import TrainSample
from cpu_emul.viom.sample import ViomSample
from net.topology import NODES, Role, prefixed
from net.vocabulary import CYCLE_MS

RUNNING: Final = State(0, "running")
MASTER: Final = State(1, "master")
BOOTING: Final = State(2, "booting")
RESTRICTIVE: Final = State(3, "restrictive")
HALTED: Final = State(4, "halted")
SILENT: Final = State(5, "silent")
RELEASED: Final = State(0, "released")
PARKING_BRAKE: Final = State(1, "parking brake")
SERVICE_BRAKE: Final = State(2, "service brake")
EMERGENCY_BRAKE: Final = State(3, "emergency brake")
_ON_BOARD_SILENT_MS: Final = 250


@dataclass(slots=True)
class Process:
    silent_after_ms: int
    lane: Lane = field(default_factory=Lane)
    samples: int = 0
    silent_ms: int = 0
    longest_gap_ms: int = 0
    rejected_frames: int = 0
    """Over all its lives."""
    longest_cycle_ms: int | None = None
    """Of a CPU: from a cycle's last interrupt to its outputs."""
    _last_ms: int = 0
    _counter: int = 0

    def observe(self, sample: Any) -> None:
        self.wait_until(sample.time_ms)
        from_ms = sample.time_ms if self.lane.spans else 0
        self.lane.mark(from_ms, sample.time_ms + CYCLE_MS, state_of(sample))
        self._last_ms = sample.time_ms
        self.samples += 1
        restarted = sample.rejected_frames < self._counter
        self.rejected_frames += sample.rejected_frames - (0 if restarted else self._counter)
        self._counter = sample.rejected_frames
        if isinstance(sample, CpuSample) and sample.sampled_ms is not None:
            cycle_ms = sample.time_ms - sample.sampled_ms
            self.longest_cycle_ms = max(self.longest_cycle_ms or 0, cycle_ms)

    def resume(self, time_ms: int) -> None:
        """Neither a gap in the recording nor the time before its train enters is a silence."""
        self._last_ms = time_ms
        self.lane.skip(time_ms)

    def wait_until(self, time_ms: int) -> None:
        gap_ms = time_ms - self._last_ms
        self.longest_gap_ms = max(self.longest_gap_ms, gap_ms)
        if gap_ms > self.silent_after_ms:
            from_ms = self._last_ms + (CYCLE_MS if self.samples else 0)
            self.silent_ms += time_ms - from_ms
            self.lane.mark(from_ms, time_ms, SILENT)
        elif self.lane.spans:
            self.lane.spans[-1].to_ms = time_ms


class Processes:
    """Those of one train, while it is on the line, and those of the ground."""

    def __init__(self, train: int = 1) -> None:
        self.by_name: dict[str, Process] = {}
        self._own: list[Process] = []
        for name, node in NODES.items():
            process = Process(SILENT_AFTER_MS if node.end is None else _ON_BOARD_SILENT_MS)
            is_own = node.end is not None or node.role is Role.TRAIN
            self.by_name[prefixed(train, name) if is_own else name] = process
            self._own += [process] * is_own
        self._has_entered = train == 1
        self._left_ms: int | None = None
        self.brakes = Lane()
        self.events: list[Event] = []

    def note(self, event: Event) -> None:
        if event.kind == GAP:
            self.brakes.skip(event.time_ms)
            for process in self.by_name.values():
                process.resume(event.time_ms)
        elif event.kind != "stall":
            self.events.append(event)

    def observe(self, node: str, sample: Sample) -> None:
        if node not in self.by_name:
            return
        if isinstance(sample, TrainSample):
            for process in () if self._has_entered else self._own:
                process.resume(sample.time_ms)
            self._has_entered = True
            self._left_ms = sample.time_ms if sample.has_left else None
            applied = SERVICE_BRAKE if sample.speed_kmh else PARKING_BRAKE
            state = applied if sample.parking_brake else RELEASED
            state = EMERGENCY_BRAKE if sample.emergency_brake else state
            self.brakes.mark(sample.time_ms, sample.time_ms + CYCLE_MS, state)
        self.by_name[node].observe(sample)

    def finish(self, time_ms: int) -> None:
        for process in self.by_name.values():
            is_own = any(process is each for each in self._own)
            process.wait_until((is_own and self._left_ms) or time_ms)


def state_of(sample: Sample) -> State:
    match sample:
        case CpuSample(diagnosis="", sampled_ms=None):
            return BOOTING._replace(detail=sample.led)
        case CpuSample(diagnosis=""):
            return (MASTER if sample.master else RUNNING)._replace(detail=sample.led)
        case CpuSample():
            state = HALTED if sample.sampled_ms is None else RESTRICTIVE
            return state._replace(detail=f"{sample.led}: {sample.diagnosis}")
        case CcnvSample(master=True):
            return MASTER
        case ViomSample(followed_core=None):
            return RESTRICTIVE._replace(detail="no valid order")
        case ViomSample():
            return RUNNING._replace(detail=f"follows core {sample.followed_core}")
    return RUNNING
