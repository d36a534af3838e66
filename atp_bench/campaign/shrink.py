"""Takes away from a failing case all that the failure does not need."""

from collections.abc import Callable, Iterator
from typing import Final, NamedTuple

from atp_bench.campaign.case import Case
from atp_bench.campaign.trial import RECOVERY, Failure
from atp_bench.monitor.violations import Invariant
from cpu_emul.node import DriverStyle

_AFTERMATH_MS: Final = 1000
_NEED_THE_OPERATOR: Final = (RECOVERY, Invariant.PROGRESS)
"""Without him a train may stand for good, which would be another failure under the same name."""


class Finding(NamedTuple):
    case: Case
    failure: Failure


def shrink(finding: Finding, failure_of: Callable[[Case], Failure | None]) -> Finding:
    """It ends when no simpler case fails in the same way, so each fault that is left is needed."""
    finding = _cut_short(finding)
    tried: list[Case] = []
    while True:
        for case in _simpler(finding):
            if case in tried:
                continue
            tried.append(case)
            failure = failure_of(case)
            if failure is not None and failure.kind == finding.failure.kind:
                finding = _cut_short(Finding(case, failure))
                break
        else:
            return finding


def _cut_short(finding: Finding) -> Finding:
    case, failure = finding
    if failure.kind == RECOVERY:
        return finding
    failed_ms = round(failure.time_s * 1000)
    faults = tuple(fault for fault in case.faults if fault.at_ms <= failed_ms)
    return Finding(case._replace(faults=faults, cut_ms=failed_ms + _AFTERMATH_MS), failure)


def _simpler(finding: Finding) -> Iterator[Case]:
    """The boldest first: without all the faults, without each half, and so on down to one."""
    case, faults = finding.case, finding.case.faults
    size = len(faults)
    while size:
        for start in range(0, len(faults), size):
            yield case._replace(faults=faults[:start] + faults[start + size :])
        size //= 2
    if case.trains > 1 and all(fault.train < case.trains for fault in faults):
        yield case._replace(trains=case.trains - 1)
    if case.has_operator and finding.failure.kind not in _NEED_THE_OPERATOR:
        yield case._replace(has_operator=False)
    for key in case.train:
        yield case._replace(train={each: case.train[each] for each in case.train if each != key})
    if case.driver is not DriverStyle.CAREFUL:
        yield case._replace(driver=DriverStyle.CAREFUL)
