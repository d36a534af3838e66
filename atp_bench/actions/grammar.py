"""Reads an action, such as `pause end1.cpu1 for 2s`, by the forms that the other modules list."""

import re
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from functools import cache, partial
from typing import Any, Final, NamedTuple

from atp_bench.actions.action import Action, Form, Nature
from atp_bench.actions.prefix import moved_to, named_train
from atp_bench.errors import suggestion
from atp_bench.text_files import plain
from atp_bench.units import Dimension, parse_duration_ms, parse_quantity
from cpu_emul.site import Site
from net.topology import NODES, Role
from net.vocabulary import End


class _Slot(NamedTuple):
    expression: str
    read: Callable[[str], Any]


def _choice(kind: str, choices: dict[str, Any], word: str) -> Any:
    if word.lower() not in choices:
        hint = suggestion(word, choices) or f" Use one of {', '.join(choices)}."
        raise ValueError(f"{word!r} is not {kind}.{hint}")
    return choices[word.lower()]


def _nodes(kind: str, *roles: Role) -> _Slot:
    names = {name: name for name, node in NODES.items() if node.role in roles}
    return _Slot(r"[\w.]+", partial(_choice, kind, names))


def _quantity(dimension: Dimension) -> _Slot:
    return _Slot(_QUANTITY, lambda text: float(parse_quantity(text, dimension)))


_QUANTITY: Final = r"[-+.\d][\d.,]* ?[^\s\d]*\d?"
_SLOTS: Final = {
    "node": _nodes("a node", *Role),
    "cpu": _nodes("a CPU", Role.CPU),
    "viom": _nodes("a VIOM", Role.VIOM),
    "end": _Slot(r"\w+", partial(_choice, "an end", {f"end{end.value}": end for end in End})),
    "number": _Slot(r"\d{1,9}", int),
    "word": _Slot(r"\S+", str.lower),
    "name": _Slot(r".+?", str),
    "duration": _Slot(_QUANTITY, parse_duration_ms),
    "length": _quantity(Dimension.LENGTH),
    "speed": _quantity(Dimension.SPEED),
    "acceleration": _quantity(Dimension.ACCELERATION),
    "ratio": _quantity(Dimension.RATIO),
}
"""The types of slot. A duration is in ms; other quantities are in SI units, and 40% is 0.4."""

_SLOT: Final = re.compile(r"\{(\w+):(\w+)\}")
_LASTING: Final = re.compile(rf"(.*) for ({_QUANTITY})", re.IGNORECASE)


def parse_action(text: str, forms: Sequence[Form], site: Site) -> Action:
    """Raises ValueError, with a text that the caller prefixes with file and place."""
    text = " ".join(plain(text).split())
    lasting = _LASTING.fullmatch(text)
    words = lasting[1] if lasting else text
    train, plain_words = named_train(words, site.world.trains)
    form, values = _match(plain_words, forms)
    effect = moved_to(train, form.effect(site, values))
    if lasting and not effect.undo:
        raise ValueError(f"{words!r} happens at once, so it takes no 'for'")
    nature = Nature.FAULT if effect.within_assumptions else form.nature
    return Action(text, nature, effect, parse_duration_ms(lasting[2]) if lasting else None)


def usage(form: Form) -> str:
    """The form as the manual shows it: `slide SHARE`."""
    return _SLOT.sub(lambda slot: slot[1].upper(), form.pattern)


def _match(words: str, forms: Sequence[Form]) -> tuple[Form, dict[str, Any]]:
    errors = []
    for form in forms:
        if match := _expression(form.pattern).fullmatch(words):
            slots = _SLOT.findall(form.pattern)
            try:
                return form, {name: _SLOTS[kind].read(match[name]) for name, kind in slots}
            except ValueError as error:
                errors.append(error)
    raise errors[0] if errors else ValueError(_no_such_action(words, forms))


@cache
def _expression(pattern: str) -> re.Pattern[str]:
    literals = _SLOT.split(pattern)[::3]
    slots = [f"(?P<{name}>{_SLOTS[kind].expression})" for name, kind in _SLOT.findall(pattern)]
    parts = (re.escape(text) + slot for text, slot in zip(literals, [*slots, ""], strict=True))
    return re.compile("".join(parts), re.IGNORECASE)


def _no_such_action(words: str, forms: Sequence[Form]) -> str:
    verbs = sorted({form.pattern.split()[0] for form in forms})
    verb = get_close_matches(words.partition(" ")[0].lower(), verbs, n=1)
    if not verb:
        return f"{words!r} is not an action. An action starts with one of {', '.join(verbs)}."
    alike = [repr(usage(form)) for form in forms if form.pattern.split()[0] == verb[0]]
    return f"{words!r} is not an action. Did you mean {' or '.join(alike)}?"
