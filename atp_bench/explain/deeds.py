"""What the bench did, and which of it may be to blame for a finding."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Final

from atp_bench.actions.catalogue import FORMS
from atp_bench.actions.grammar import parse_action
from atp_bench.actions.prefix import moved_to, named_train
from atp_bench.explain.explanation import ACTION, Step
from atp_bench.recording.mcap_file import Event
from cpu_emul.runner.threats import Threat
from cpu_emul.site import Site
from net.topology import MAX_TRAINS
from net.vocabulary import End

_AFTERMATH_MS: Final = 6000
"""An action may show for this long after it has ended: longer than an authority lasts."""
_MOST_IN_FORCE: Final = 1000
_UPSETS: Final = "|".join(("kill", "pause", "restart", "cut", "drift", "wipe", "damage", *Threat))
_RADIO: Final = re.compile(r"\bradio\b", re.IGNORECASE)
_UNDOES: Final = {
    r"restart (\S+)": r"(kill|pause|flip|load) \1\b",
    r"reboot (\S+)": r"(kill|pause|flip|load) \1\.(cpu|vpb|ccnv)",
    r"driver resumes": r"driver (drives|applies|brakes|waits|opens|closes)",
    r"driver inserts key": r"driver removes key",
    r"release signal (.+)": r"hold signal \1$",
    r"lower (.+)": r"raise \1$",
    r"set route (.+)": r"cancel route \1$",
    r"remove train (\d+)": r"(place|run|stop) train \1\b",
}
"""The actions that end others, with the pattern of those others."""


@dataclass(slots=True)
class _Deed:
    event: Event
    words: str
    """The action without its train's prefix."""
    train: int | None
    ended_ms: int | None

    def fits(self, pattern: re.Pattern[str]) -> bool:
        """A train's radio is its link to each node of the ground."""
        return any(pattern.match(_RADIO.sub(node, self.words)) for node in ("zc", "lc", "cbi"))

    @property
    def is_fault(self) -> bool:
        return self.event.kind.startswith("fault")


class Deeds:
    """As one train meets them: what was done to another is not to blame for its findings."""

    def __init__(self, train: int = 1) -> None:
        self._train = train
        self._deeds: list[_Deed] = []

    @property
    def faults_in_force(self) -> list[str]:
        return [deed.event.text for deed in self._deeds if deed.is_fault and deed.ended_ms is None]

    def note(self, event: Event, train: int | None = None) -> None:
        """`train` is the one that the action concerns, or None for the whole line."""
        ended_ms = event.time_ms if _is_momentary(event) else None
        new = _Deed(event, named_train(event.text, MAX_TRAINS)[1], train, ended_ms)
        for deed in self._deeds:
            if deed.ended_ms is None and _ends(new, deed):
                deed.ended_ms = event.time_ms
        self._deeds = [deed for deed in self._deeds if _may_show(deed, event.time_ms)]
        del self._deeds[:-_MOST_IN_FORCE]
        if event.kind != "end":
            self._deeds.append(new)

    def forget(self) -> None:
        self._deeds.clear()

    def blame(self, suspects: Iterable[str], end: End, time_ms: int) -> list[Step]:
        """The one action that fits the first suspect that any fits, or none.

        A suspect is a pattern for the start of an action; reasons.toml lists its short forms.
        """
        deeds = [d for d in self._deeds if d.event.time_ms <= time_ms and _may_show(d, time_ms)]
        deeds = [deed for deed in deeds if deed.train in (None, self._train)]
        for suspect in suspects:
            pattern = expression(suspect, end)
            if fitting := [deed for deed in deeds if deed.fits(pattern)]:
                deed = max(reversed(fitting), key=lambda deed: deed.ended_ms is None)
                return [Step(deed.event.time_ms / 1000, "bench", ACTION, deed.event.text)]
        return []


def train_concerned(action: str, site: Site) -> int | None:
    """None for the whole line. An action is one train's if it could be another's."""
    if site.world.trains == 1:
        return None
    train, words = named_train(action, MAX_TRAINS)
    if train != 1 or re.search(r"\bend\d", words, re.IGNORECASE):
        return train
    try:
        moved_to(2, parse_action(words, FORMS, site).effect)
    except ValueError:
        return None
    return train


def expression(suspect: str, end: End) -> re.Pattern[str]:
    pattern = suspect.format(
        end=f"end{end.value}",
        other=f"end{end.other.value}",
        here=rf"(?!.*\bend{end.other.value}\b)",
        upset=f"({_UPSETS}) ",
        to=r"(\S+>)?",
    )
    return re.compile(pattern, re.IGNORECASE)


def _is_momentary(event: Event) -> bool:
    return event.kind == "healing" or event.text.lower().endswith(" store")


def _may_show(deed: _Deed, time_ms: int) -> bool:
    return deed.ended_ms is None or time_ms - deed.ended_ms <= _AFTERMATH_MS


def _ends(new: _Deed, deed: _Deed) -> bool:
    if new.event.kind == "end":
        return new.event.text == deed.event.text
    if new.words.lower() == "heal":
        return deed.is_fault
    for undoing, undone in _UNDOES.items():
        if new.train == deed.train and (match := re.fullmatch(undoing, new.words, re.IGNORECASE)):
            subject = re.escape("".join(match.groups()))
            return bool(re.match(undone.replace(r"\1", subject), deed.words, re.IGNORECASE))
    return False
