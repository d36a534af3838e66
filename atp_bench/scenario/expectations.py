"""Follows one expectation through its window to an outcome."""

from collections.abc import Mapping

from atp_bench.errors import InputError
from atp_bench.scenario.conditions import Condition, Finder
from atp_bench.scenario.outcome import Outcome, in_seconds
from atp_bench.scenario.power_up import PowerUp
from atp_bench.scenario.scenario import Claim, Expectation
from net.topology import prefixed, train_name, unprefixed


class Watch:
    """The window has the cycle of `after` and the last of `within`, but not that of `until`."""

    def __init__(self, expectation: Expectation, find: Finder) -> None:
        self._expectation = expectation
        place = f"{expectation.place}.{expectation.claim}"
        self._condition = Condition(expectation.condition, place, find)
        if expectation.claim is not Claim.NEVER and self._condition.always_holds:
            raise InputError(f"{place}: this holds whatever happens, so it tests nothing")
        self._power_up = PowerUp(self._condition.signals, find)
        self._outcome: Outcome | None = None
        self._tested = False
        names = [name.lower() for name in self._condition.signals]
        trains = {unprefixed(name)[0] for name in names if not name.endswith(".alive")} - {1}
        self._absent = {train: find(prefixed(train, "train.alive")) for train in sorted(trains)}
        """The further trains that it speaks of, until each has been on the line in its window."""

    @property
    def is_timed_and_open(self) -> bool:
        return self._outcome is None and self._expectation.within_ms is not None

    def step(self, time_ms: int, fired_ms: Mapping[str, int]) -> None:
        self._power_up.step()
        expectation = self._expectation
        start_ms = 0 if expectation.after is None else fired_ms.get(expectation.after)
        if self._outcome is not None or start_ms is None:
            return
        within_ms = expectation.within_ms
        left_ms = None if within_ms is None else start_ms + within_ms - time_ms
        if expectation.until in fired_ms or (left_ms is not None and left_ms < 0):
            self._outcome = self._closed(time_ms)
            return
        self._tested = True
        if self._absent:
            self._absent = {
                train: alive for train, alive in self._absent.items() if not alive.read()
            }
        holds = self._condition.holds() and not (self._absent and expectation.claim is Claim.THEN)
        # One cycle decides `then` and `never` if the condition holds, and `always` if it does not.
        if holds is not (expectation.claim is Claim.ALWAYS):
            detail = f"{str(holds).lower()} at {in_seconds(time_ms)}: {self._condition.readings()}"
            detail += self._power_up.remark()
            self._outcome = self._decided(expectation.claim is Claim.THEN, time_ms, detail)
        elif left_ms == 0:
            self._outcome = self._closed(time_ms)

    def finish(self, end_ms: int, fired_ms: Mapping[str, int]) -> Outcome:
        if self._outcome is not None:
            return self._outcome
        after = self._expectation.after
        if after is not None and after not in fired_ms:
            return self._decided(False, None, f"never tested: {after!r} never fired")
        if self._tested and self.is_timed_and_open:
            detail = f"the run ended at {in_seconds(end_ms)}, before its time was up"
            return self._decided(False, end_ms, f"{detail}: {self._condition.readings()}")
        return self._closed(end_ms)

    def _closed(self, time_ms: int) -> Outcome:
        """The outcome of a window in which no cycle was decisive."""
        if not self._tested:
            return self._decided(False, None, "never tested: no cycle fell in its window")
        if self._absent:
            absent = train_name(min(self._absent))
            return self._decided(False, None, f"never tested: {absent} was not on the line then")
        if self._expectation.claim is Claim.THEN:
            detail = f"not met by {in_seconds(time_ms)}: {self._condition.readings()}"
            return self._decided(False, time_ms, detail)
        return self._decided(True, time_ms, f"kept to {in_seconds(time_ms)}")

    def _decided(self, passed: bool, time_ms: int | None, detail: str) -> Outcome:
        return Outcome(_describe(self._expectation), passed, time_ms, detail)


def _describe(expectation: Expectation) -> str:
    words = []
    if expectation.after is not None:
        words.append(f"after {expectation.after!r}")
    if expectation.until is not None:
        words.append(f"until {expectation.until!r}")
    if expectation.within_ms is not None:
        words.append(f"within {in_seconds(expectation.within_ms)}")
    return ", ".join([*words, f"{expectation.claim} {expectation.condition}"])
