"""What `atp explain` says, and how several lines of causes are told as one story."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Final

from atp_bench.recording.extent import Extent

FORMAT: Final = 1
ACTION: Final = "action"
"""The name of a step that is an action of the bench."""


@dataclass(frozen=True, slots=True)
class Step:
    time_s: float
    node: str
    name: str
    text: str
    """A clause. Its figures follow a colon."""
    values: dict[str, Any] = field(default_factory=dict)
    """The recorded variables that it rests on."""


Branch = list[Step]
"""One line of causes, from its root to the rule that fired."""


@dataclass(slots=True, kw_only=True)
class Story:
    """Of one brake, or of a standstill."""

    train: str
    time_s: float
    position_m: float
    speed_kmh: float
    causes: list[str]
    root_cause: str
    """The text of an action; if none is to blame, the name of the first finding."""
    sentence: str
    chain: list[Step]
    also_in_force: list[str]
    """The faults that were in force, but that nothing recorded ties to it."""


@dataclass(slots=True, kw_only=True)
class Explanation:
    format: int = FORMAT
    brakes: list[Story]
    service_brakes: list[Story]
    """Those that the ATP commanded on a moving train, with no emergency brake on."""
    standstill: Story | None
    """The first of `standstills`."""
    standstills: list[Story]
    """Of each train that never moved, or had stood for long when the recording ended."""
    trains: int
    """How many equipped ones the run has."""
    recording: Extent
    """Nothing is told of the time that this lacks."""

    def in_order(self) -> list[tuple[str, int, Story]]:
        """Brakes of both kinds by time, each with its kind and its number among those."""
        kinds = {"Emergency": self.brakes, "Service": self.service_brakes}
        told = [
            (kind, number, story)
            for kind, stories in kinds.items()
            for number, story in enumerate(stories, start=1)
        ]
        return sorted(told, key=lambda each: each[2].time_s)


def main_branch(branches: Sequence[Branch]) -> Branch:
    """That of the last straw. Among equals, the most telling."""

    def rank(branch: Branch) -> tuple[float, int]:
        action = _last_action(branch)
        return -1.0 if action is None else action.time_s, len(branch)

    return max(branches, key=rank)


def root_cause(branch: Branch) -> str:
    action = _last_action(branch)
    return branch[0].name if action is None else action.text


def _last_action(branch: Branch) -> Step | None:
    actions = (step for step in branch if step.name == ACTION)
    return max(actions, key=lambda step: step.time_s, default=None)


def merged(branches: Sequence[Branch]) -> list[Step]:
    """Each step once, in the order of time. Within one instant, a cause precedes its effect."""
    steps: dict[tuple[str, str], tuple[float, int, Step]] = {}
    for branch in branches:
        for index, step in enumerate(branch):
            key = (step.name, step.text)
            if key not in steps or steps[key][1] < index:
                steps[key] = (step.time_s, index, step)
    return [step for *_, step in sorted(steps.values(), key=lambda each: each[:2])]


def sentence(chain: Sequence[Step], branch: Branch) -> str:
    """The actions, then the first two findings of the main branch, and its last."""
    actions = [f'"{step.text}" at {step.time_s:.1f} s' for step in chain if step.name == ACTION]
    clauses = [step.text.partition(": ")[0] for step in branch if step.name != ACTION]
    told = _listed(clauses[:2] + clauses[2:][-1:], ", and ")
    if actions:
        return f"After {_listed(actions, ' and ')}, {told}."
    return f"T{told[1:]}." if told.startswith("the ") else f"{told}."


def _listed(parts: Sequence[str], last_joint: str) -> str:
    return last_joint.join(filter(None, (", ".join(parts[:-1]), parts[-1])))
