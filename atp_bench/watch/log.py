"""The page's event log: what was done to the run, and what came of it."""

from collections import Counter, deque
from collections.abc import Iterable, Sequence
from itertools import count
from typing import Final, NamedTuple, TypeVar

from atp_bench.explain.reasons import REASONS
from atp_bench.monitor.violations import Violation
from atp_bench.recording.mcap_file import Event
from atp_bench.run.account import Account
from atp_bench.run.run import Run
from atp_bench.run.verdict import breach_of
from atp_bench.run.wording import remarks
from cpu_emul.layout import World, call_at
from cpu_emul.viom.sample import ViomSample
from net.topology import train_name

T = TypeVar("T")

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
    train: str
    """Empty if there is only one, or if the text names what it is about."""


class Log:
    def __init__(self) -> None:
        self.entries: deque[Entry] = deque(maxlen=_KEPT)
        self._numbers = count(1)
        self._told: set[Violation] = set()
        self._counts: Counter[tuple[int, str]] = Counter()
        """For each train, how many things of each kind have been told."""
        self._trains = 1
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
        world = run.plan.site.world
        self._trains = world.trains
        for account in run.ledger.accounts:
            for each in self._untold(account, "diagnoses", account.diagnoses):
                self._add(each.time_s, "warning", f"{each.node} shows {each.led}: {each.message}")
        self._tell_handovers(run)
        for account in run.ledger.accounts:
            self._tell_brakes(account)
            self._tell_journey(account, world)
        for violation in run.monitor.violations:
            if violation not in self._told:
                self._told.add(violation)
                breach = breach_of(violation, run.plan.scenario.expected_violations)
                text = f"Violation of {breach.invariant}: {breach.message}{remarks(breach)}"
                self._add(breach.time_s, "alarm", text, breach.train)

    def _tell_handovers(self, run: Run) -> None:
        for node, sample in run.samples:
            if isinstance(sample, ViomSample) and sample.followed_core != self._followed.get(node):
                core = self._followed[node] = sample.followed_core
                if core is None:
                    self._add(sample.time_ms / 1000, "warning", f"{node} has no valid order")
                else:
                    self._add(sample.time_ms / 1000, "news", f"{node} follows core {core}")

    def _tell_brakes(self, account: Account) -> None:
        for kind, title, brakes in (
            ("warning", "Service brake", account.service_brakes),
            ("alarm", "Emergency brake", account.brakes),
        ):
            for brake in self._untold(account, title, brakes):
                text = f"{title}: {_why(brake.causes)}".removesuffix(": ")
                self._add(brake.time_s, kind, text, brake.train)

    def _tell_journey(self, account: Account, world: World) -> None:
        if train := account.train:
            news = [*self._untold(account, "entry", ["Entered the line"] * (train.number > 1))]
            for served in self._untold(account, "stops", range(train.stops_served)):
                call = call_at(world.of_train(train.number).calls, served + 1)
                news.append(f"Arrived at {call.name}")
            news += self._untold(account, "exit", ["Left the line"] * train.has_left)
            for text in news:
                self._add(train.time_ms / 1000, "news", text, train_name(train.number))

    def _untold(self, account: Account, kind: str, things: Sequence[T]) -> Sequence[T]:
        told, self._counts[account.number, kind] = self._counts[account.number, kind], len(things)
        return things[told:]

    def _add(self, time_s: float, kind: str, text: str, train: str = "") -> None:
        named = train if self._trains > 1 else ""
        self.entries.append(Entry(next(self._numbers), time_s, kind, text, named))


def _why(causes: Iterable[str]) -> str:
    """Without figures: by now they are those of a later cycle."""
    says = (
        REASONS[cause].worded({}) if cause in REASONS else _OUTSIDE_THE_ATP.get(cause, cause)
        for cause in causes
    )
    return "; ".join(text.partition(": ")[0] for text in says)
