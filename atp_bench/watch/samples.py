"""The samples that still tell of the present."""

from typing import TypeVar

from atp_bench.live.answers import process_state
from atp_bench.run.run import Run
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.viom.sample import ViomSample
from net.topology import Role, cpu_name, node_name
from net.vocabulary import Cpu, End

T = TypeVar("T")


def present(run: Run, node: str, kind: type[T]) -> T | None:
    """None if the node is dead, paused or silent."""
    sample = run.latest.get(node)
    works = process_state(run, node) in ("up", "outside")
    return sample if works and isinstance(sample, kind) else None


def cycling(run: Run, cpu: str) -> CpuSample | None:
    """None also while the CPU boots, and once it has halted."""
    sample = present(run, cpu, CpuSample)
    return sample if sample and sample.sampled_ms is not None else None


def followed_core(run: Run) -> End | None:
    for end in End:
        viom = present(run, node_name(Role.VIOM, end), ViomSample)
        if viom and viom.followed_core:
            return End(viom.followed_core)
    return None


def cpu_in_charge(run: Run) -> CpuSample | None:
    """Either CPU of the followed core will do: they compute the same, or else they halt."""
    core = followed_core(run)
    return None if core is None else cycling(run, cpu_name(core, Cpu.CPU_1))
