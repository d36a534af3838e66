"""The page's event log: what was done to the run, and what came of it."""

from collections import deque
from collections.abc import Iterable
from itertools import count
from typing import Final, NamedTuple

from atp_bench.explain.reasons import REASONS
from atp_bench.monitor.violations import Violation
from atp_bench.recording.mcap_file import Event
from atp_bench.run.run import Run
from atp_bench.run.verdict import breach_of
from atp_bench.run.wording import remarks
from cpu_emul.layout import call_at
from cpu_emul.viom.sample import ViomSample

_KEPT: Final = 200
_OUTSIDE_THE_ATP: Final = {
    "no_valid_order": "a VIOM had no valid order from either core",
    "viom_silent": "a VIOM fell silent",
    "brake_wire_open": "a brake wire opened",
    "host_stall": "the host stalled",
}


class Entry(NamedTuple):
    number: int
    time_s: float
    kind: str
    text: str
    """A clause. Its details follow a colon."""


class Log:
    def __init__(self) -> None:
        self.entries: deque[Entry] = deque(maxlen=_KEPT)
        self._numbers = count(1)
        self._told: set[Violation] = set()
        self._brakes = self._service_brakes = self._diagnoses = self._stops_served = 0
        self._followed: dict[str, int | None] = {}

    def note(self, event: Event) -> None:
        match event.kind:
            case "stall":
                self._add(event.time_ms / 1000, "warning", f"The host stalled: {event.text}")
            case "end":
                self._add(event.time_ms / 1000, "action", f"end of {event.text}")
            case _:
                self._add(event.time_ms / 1000, "action", event.text)

    def catch_up(self, run: Run) -> None:
        """After each cycle. Causes come before their effects."""
        self._tell_diagnoses(run)
        self._tell_handovers(run)
        self._tell_brakes(run)
        self._tell_arrival(run)
        for violation in run.monitor.violations:
            if violation not in self._told:
                self._told.add(violation)
                breach = breach_of(violation, run.plan.scenario.expected_violations)
                text = f"Violation of {breach.invariant}: {breach.message}{remarks(breach)}"
                self._add(breach.time_s, "alarm", text)

    def _tell_diagnoses(self, run: Run) -> None:
        for each in run.account.diagnoses[self._diagnoses :]:
            self._add(each.time_s, "warning", f"{each.node} shows {each.led}: {each.message}")
        self._diagnoses = len(run.account.diagnoses)

    def _tell_handovers(self, run: Run) -> None:
        for node, sample in run.samples:
            if isinstance(sample, ViomSample) and sample.followed_core != self._followed.get(node):
                core = self._followed[node] = sample.followed_core
                if core is None:
                    self._add(sample.time_ms / 1000, "warning", f"{node} has no valid order")
                else:
                    self._add(sample.time_ms / 1000, "news", f"{node} follows core {core}")

    def _tell_brakes(self, run: Run) -> None:
        account = run.account
        for kind, title, brakes in (
            ("warning", "Service brake", account.service_brakes[self._service_brakes :]),
            ("alarm", "Emergency brake", account.brakes[self._brakes :]),
        ):
            for brake in brakes:
                self._add(brake.time_s, kind, f"{title}: {_why(brake.causes)}".removesuffix(": "))
        self._brakes, self._service_brakes = len(account.brakes), len(account.service_brakes)

    def _tell_arrival(self, run: Run) -> None:
        if train := run.account.train:
            if train.stops_served > self._stops_served:
                call = call_at(run.plan.site.world.calls, train.stops_served)
                self._add(train.time_ms / 1000, "news", f"Arrived at {call.name}")
            self._stops_served = train.stops_served

    def _add(self, time_s: float, kind: str, text: str) -> None:
        self.entries.append(Entry(next(self._numbers), time_s, kind, text))


def _why(causes: Iterable[str]) -> str:
    """Without figures: by now they are those of a later cycle."""
    says = (
        REASONS[cause].worded({}) if cause in REASONS else _OUTSIDE_THE_ATP.get(cause, cause)
        for cause in causes
    )
    return "; ".join(text.partition(": ")[0] for text in says)
