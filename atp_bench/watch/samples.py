"""The samples that still tell of the present."""

from typing import TypeVar

from atp_bench.live.answers import process_state
from atp_bench.recording.signals import SILENT_AFTER_MS
from atp_bench.run.run import Run
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.train.sample import TrainSample
from cpu_emul.viom.sample import ViomSample
from net.topology import Role, cpu_name, node_name, prefixed, role_of
from net.vocabulary import Cpu, End

T = TypeVar("T")


def present(run: Run, node: str, kind: type[T]) -> T | None:
    """None if the node is dead, paused or silent."""
    sample = run.latest.get(node)
    works = process_state(run, Role.TRAIN if role_of(node) is Role.TRAIN else node) in (
        "up",
        "outside",
    )
    return sample if works and isinstance(sample, kind) else None


def cycling(run: Run, cpu: str) -> CpuSample | None:
    """None also while the CPU boots, and once it has halted."""
    sample = present(run, cpu, CpuSample)
    return sample if sample and sample.sampled_ms is not None else None


def on_the_line(run: Run) -> dict[int, TrainSample]:
    """The trains by their numbers. If the world has stopped, those that it showed last."""
    trains = [each.train for each in run.ledger.accounts if each.train]
    latest_ms = max([train.time_ms for train in trains], default=0)
    return {
        t.number: t for t in trains if not t.has_left and latest_ms - t.time_ms <= SILENT_AFTER_MS
    }


def followed_core(run: Run, train: int) -> End | None:
    for end in End:
        viom = present(run, prefixed(train, node_name(Role.VIOM, end)), ViomSample)
        if viom and viom.followed_core:
            return End(viom.followed_core)
    return None


def cpu_in_charge(run: Run, train: int) -> CpuSample | None:
    """Either CPU of the followed core will do: they compute the same, or else they halt."""
    core = followed_core(run, train)
    return None if core is None else cycling(run, prefixed(train, cpu_name(core, Cpu.CPU_1)))
