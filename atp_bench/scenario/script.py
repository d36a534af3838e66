"""Plays a scenario: fires its events and judges its expectations, cycle by cycle."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from atp_bench.actions.action import Action
from atp_bench.errors import InputError
from atp_bench.recording.domains import NUMBER
from atp_bench.recording.signals import Signal
from atp_bench.scenario.conditions import Finder
from atp_bench.scenario.expectations import Watch
from atp_bench.scenario.outcome import Outcome
from atp_bench.scenario.scenario import Event, Scenario
from atp_bench.scenario.triggers import Trigger


class Script:
    """`parse` and `find` raise ValueError for bad text; all of it becomes one InputError."""

    def __init__(self, scenario: Scenario, parse: Callable[[str], Action], find: Finder) -> None:
        self._find = find
        self._time_ms = 0
        self._fired_ms: dict[str, int] = {}
        self._waiting: dict[Trigger, list[Action]] = {}
        self._standing: dict[Trigger, list[Action]] = {}
        self._watches: list[Watch] = []
        self.has_ended_run = False
        problems: list[str] = []
        for event in scenario.events:
            actions: list[Action] = []
            triggers = self._waiting if event.every_ms is None else self._standing
            with _noting(problems, event.place):
                triggers[Trigger(event, self._signal)] = actions
            for text in event.actions:
                with _noting(problems, event.place):
                    actions.append(parse(text))
        for expectation in scenario.expectations:
            with _noting(problems, expectation.place):
                self._watches.append(Watch(expectation, self._signal))
        if problems:
            raise InputError("\n".join(problems))

    @property
    def pending(self) -> bool:
        """Whether an event has yet to fire, or an expectation with `within` to be decided."""
        return bool(self._waiting) or any(watch.is_timed_and_open for watch in self._watches)

    def step(self, time_ms: int) -> list[Action]:
        """The actions that fire now. At 0, before the first cycle, no condition is tested."""
        self._time_ms = time_ms
        actions: list[Action] = []
        for trigger, standing_actions in self._standing.items():
            if trigger.is_due(time_ms, self._fired_ms):
                actions += standing_actions
                self._note_firing(trigger.event)
        # An event that fires may release others in the same cycle.
        while due := [each for each in self._waiting if each.is_due(time_ms, self._fired_ms)]:
            for trigger in due:
                actions += self._waiting.pop(trigger)
                self._note_firing(trigger.event)
        if time_ms > 0:
            for watch in self._watches:
                watch.step(time_ms, self._fired_ms)
        return actions

    def finish(self, time_ms: int) -> list[Outcome]:
        """An outcome for each event that never fired, then for each expectation."""
        return [
            *(trigger.never_fired(time_ms, self._fired_ms) for trigger in self._waiting),
            *(watch.finish(time_ms, self._fired_ms) for watch in self._watches),
        ]

    def _note_firing(self, event: Event) -> None:
        self.has_ended_run |= event.ends_run
        if event.name is not None:
            self._fired_ms.setdefault(event.name, self._time_ms)

    def _signal(self, name: str) -> Signal:
        if name == "time_s":
            return Signal(lambda: self._time_ms / 1000, NUMBER)
        return self._find(name)


@contextmanager
def _noting(problems: list[str], place: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        problems.append(f"{place}: {error}")
    except InputError as error:
        problems.append(str(error))
