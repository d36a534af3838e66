"""A soak's figures in the terminal."""

from collections.abc import Sequence
from dataclasses import astuple
from typing import Final

from rich.console import Console
from rich.table import Table

from atp_bench.report.page import share
from atp_bench.soak.figures import Figures

_BARS: Final = "▁▂▃▄▅▆▇█"
_CHART_WIDTH: Final = 24
_MOST_CAUSES: Final = 5


def print_figures(figures: Figures) -> None:
    console = Console(highlight=False, markup=False)
    causes = [f"{cause} {count}" for cause, count in figures.brake_causes.items()]
    recorded_s = sum(to_s - from_s for from_s, to_s in figures.recorded_s)
    headway, delay = figures.headway_s, figures.delay_s
    lines = {
        "Availability": f"{share(figures.availability)}; "
        f"with both cores fit {share(figures.redundancy)}",
        "Headway": f"least {headway.least:g} s; median {headway.median:g} s; "
        f"greatest {headway.greatest:g} s"
        if headway
        else "no call was reached twice",
        "Delay": f"mean {delay.mean:g} s a leg; worst {delay.worst:g} s"
        if delay
        else "no leg was run",
        "Faults": f"{figures.faults}; rounds survived {figures.rounds}; "
        f"reboots by the operator {figures.reboots}",
        "Brakes": "; ".join([str(figures.emergency_brakes), *causes[:_MOST_CAUSES]]),
        "Host stalls": f"{figures.host_stalls}; the longest {figures.longest_stall_s:g} s",
        "Recording": f"{recorded_s:.0f} s kept",
    }
    for title, text in lines.items():
        console.print(f"{title:14}{text}", soft_wrap=True)
    for table in (_times(figures), _processes(figures)):
        console.print()
        console.print(table)
    console.print()


def _times(figures: Figures) -> Table:
    table = _table("Times in ms", "count", "50 %", "90 %", "99 %", "99.9 %", "max")
    for title, times in (
        ("brake reaction", figures.brake_reaction_ms),
        ("takeover", figures.takeover_ms),
        ("cycle", figures.cycle_ms),
    ):
        if times is None:
            table.add_row(title, "0")
        else:
            table.add_row(title, str(times.count), *(f"{each:g}" for each in astuple(times)[1:]))
    return table


def _processes(figures: Figures) -> Table:
    table = _table("Process", "MB first", "last", "max", "over time", "files first", "last", "max")
    for name, usages in figures.processes.items():
        memory_mb = [usage.memory_mb for usage in usages]
        files = [usage.open_files for usage in usages]
        table.add_row(name, *_course(memory_mb), _chart(memory_mb), *_course(files))
    return table


def _table(title: str, *columns: str) -> Table:
    table = Table(title, box=None, pad_edge=False, padding=(0, 0, 0, 1))
    for column in columns:
        table.add_column(column, justify="right")
    return table


def _course(values: Sequence[float]) -> list[str]:
    return [f"{value:g}" for value in (values[0], values[-1], max(values))]


def _chart(values: Sequence[float]) -> str:
    """From zero, so that flat memory looks flat."""
    width, top = min(len(values), _CHART_WIDTH), max(values)
    shown = (values[index * len(values) // width] for index in range(width))
    return "".join(_BARS[round(value / top * (len(_BARS) - 1))] for value in shown)
