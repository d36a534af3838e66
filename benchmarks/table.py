"""The figures of all rounds as one Markdown table, and the host that they are of."""

import platform
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median

from atp_bench.campaign.workers import usable_cores
from benchmarks.figure import Figure

Column = Sequence[Sequence[Figure]]
"""A part's figures in each round of one installation. Empty if it was left out."""


def host() -> str:
    cpu_file = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", cpu_file.read_text() if cpu_file.exists() else "")
    return f"{model[1] if model else platform.machine()}, cores: {usable_cores()}"


def heading(titles: Sequence[str]) -> str:
    return f"{_row('Part', 'Figure', *titles, 'Aim')}\n|---|---|{'--:|' * len(titles)}---|"


def rows(part: str, columns: Sequence[Column], *, with_ratios: bool) -> Iterator[str]:
    """The ratios are to the first column."""
    for index, figure in enumerate(columns[-1][0]):
        values = [_combined([figures[index] for figures in column]) for column in columns]
        base = values[0] if with_ratios and figure.has_ratio else ""
        cells = [_cell(values[0], ""), *(_cell(value, base) for value in values[1:])]
        yield _row("" if index else f"`{part}`", figure.name, *cells, figure.aim)


def _combined(rounds: Sequence[Figure]) -> float | str:
    """The median of measures, the sum of counts, or every different digest."""
    values = [figure.value for figure in rounds]
    if measures := [value for value in values if isinstance(value, float)]:
        return median(measures)
    if counts := [value for value in values if isinstance(value, int)]:
        return str(sum(counts))
    return ", ".join(dict.fromkeys(map(str, values)))


def _cell(value: float | str, base: float | str) -> str:
    if isinstance(value, str):
        return value
    ratio = f" ({value / base:.2f})" if base and not isinstance(base, str) else ""
    return f"{value:.{2 if value < 10 else 1}f}{ratio}"


def _row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"
