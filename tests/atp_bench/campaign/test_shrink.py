import pytest

from atp_bench.campaign.case import Case
from atp_bench.campaign.lines import Line
from atp_bench.campaign.schedule import Scheduled
from atp_bench.campaign.shrink import Finding, shrink
from atp_bench.campaign.trial import RECOVERY, Failure
from cpu_emul.node import DriverStyle

FAULTS = tuple(Scheduled(number * 1000, "", f"fault {number}") for number in range(1, 14))
TRAIN = {"wheel_circumference": "2.7 m", "emergency_brake": "1 m/s2"}
WHOLE = Case(1, Line("demo", {}), "all", "cbtc", TRAIN, DriverStyle.RECKLESS, FAULTS, 60_000)


def shrunk(failure_of):
    return shrink(Finding(WHOLE, failure_of(WHOLE)), failure_of).case


def test_only_what_the_failure_needs_is_left():
    def failure_of(case):
        needed = {FAULTS[1], FAULTS[8]} <= set(case.faults) and "emergency_brake" in case.train
        return Failure("limits", 10.5, "") if needed else None

    assert shrunk(failure_of) == WHOLE._replace(
        faults=(FAULTS[1], FAULTS[8]),
        train={"emergency_brake": "1 m/s2"},
        driver=DriverStyle.CAREFUL,
        has_operator=False,
        cut_ms=11_500,
    )


def test_the_trains_after_the_last_that_is_needed_are_left_out():
    needed = Scheduled(500, "", "t2.fault", 2)
    whole = WHOLE._replace(faults=(needed, Scheduled(600, "", "t4.fault", 4)), trains=4)
    failure = Failure("limits", 20, "")
    case = shrink(Finding(whole, failure), lambda it: failure if needed in it.faults else None).case
    assert (case.faults, case.trains) == ((needed,), 2)


def test_another_kind_of_failure_does_not_count():
    def failure_of(case):
        return Failure("doors" if FAULTS[4] in case.faults else "limits", 20, "")

    assert shrunk(failure_of).faults == (FAULTS[4],)


@pytest.mark.parametrize(("kind", "cut_ms"), [(RECOVERY, None), ("progress", 91_000)])
def test_a_train_that_stands_keeps_its_operator(kind, cut_ms):
    case = shrunk(lambda case: Failure(kind, 90, ""))
    assert (case.faults, case.has_operator, case.cut_ms) == ((), True, cut_ms)
