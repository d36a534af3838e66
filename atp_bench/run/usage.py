"""What a process holds of its host."""

from collections.abc import Mapping
from typing import NamedTuple

import psutil


class ProcessUsage(NamedTuple):
    pid: int
    memory_bytes: int
    """Resident."""
    open_files: int


def usages_of(pids: Mapping[str, int]) -> dict[str, ProcessUsage]:
    """A process that has just died is left out."""
    usages = {}
    for name, pid in pids.items():
        try:
            process = psutil.Process(pid)
            if memory_bytes := process.memory_info().rss:
                usages[name] = ProcessUsage(pid, memory_bytes, process.num_fds())
        except psutil.Error:
            continue
    return usages
