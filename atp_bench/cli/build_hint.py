"""Tells whoever waits long for the plain build how to get the compiled one."""

from time import monotonic
from typing import Final

from atp_bench.cli.streams import warn
from net.build import running_build

_LONG_JOB_S: Final = 60


class BuildHint:
    """One for each command, made as its job begins."""

    def __init__(self, *, helps: bool) -> None:
        """`helps` is whether a faster build in this process would end the job sooner."""
        self._owed = helps and running_build() == "plain"
        self._started_s = monotonic()

    def give_if_due(self) -> None:
        if self._owed and monotonic() - self._started_s > _LONG_JOB_S:
            self._owed = False
            warn(
                "hint: the compiled build is faster. Use `ATP_COMPILED=1 scripts/atp ...` or "
                "`ATP_COMPILED=1 pip install .`; see docs/performance.md."
            )
