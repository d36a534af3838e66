"""Slots that the forms of several modules share: a word from a list, and an optional end."""

from collections.abc import Mapping
from typing import TypeVar

from atp_bench.actions.action import Form, Maker, Nature, Values
from net.vocabulary import End

T = TypeVar("T")


def one_of(choices: Mapping[str, T], word: str, kind: str) -> T:
    if word not in choices:
        raise ValueError(f"{word!r} is not {kind}. Use one of {', '.join(choices)}.")
    return choices[word]


def named_ends(values: Values) -> list[End]:
    return [values["end"]] if "end" in values else list(End)


def at_both_ends_or_one(
    pattern: str, meaning: str, nature: Nature, effect: Maker
) -> tuple[Form, Form]:
    return (
        Form(pattern, meaning, nature, effect),
        Form(f"{pattern} at {{end:end}}", "The same, at one end only.", nature, effect),
    )
