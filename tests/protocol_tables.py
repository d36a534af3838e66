"""The tables that end docs/protocol.md. `python -m tests.protocol_tables` writes them again."""

import inspect
from enum import Enum
from pathlib import Path
from types import NoneType, UnionType
from typing import Union, get_args, get_origin, get_type_hints

from cpu_emul.samples import SAMPLE_TYPES
from net.catalogue import KINDS

PAGE = Path(__file__).parents[1] / "docs/protocol.md"
HEADING = "### Messages by kind\n"


def spelt(hint, parts):
    """The type as the page writes it. Each record or enumeration in it is added to `parts`."""
    arguments = get_args(hint)
    if get_origin(hint) in (Union, UnionType):
        return next(spelt(each, parts) for each in arguments if each is not NoneType) + "?"
    if get_origin(hint) is tuple:
        items = ("..." if each is Ellipsis else spelt(each, parts) for each in arguments)
        return f"[{', '.join(items)}]"
    if hint.__module__ != "builtins" and hint not in parts:
        parts.append(hint)
    return hint.__name__


def content(part, parts):
    if issubclass(part, Enum):
        return ", ".join(f"{member.value!r} {member.name}" for member in part)
    hints = get_type_hints(part)
    return ", ".join(f"`{name}` {spelt(hint, parts)}" for name, hint in hints.items())


def meaning(part):
    text = inspect.cleandoc(part.__doc__ or "").partition("\n\n")[0].replace("\n", " ")
    return "" if text.startswith(f"{part.__name__}(") else text


def table(heading, columns, rows):
    lines = [f"| {' | '.join(map(str, row))} |" for row in (columns, *rows)]
    lines.insert(1, "|" + "---|" * len(columns))
    return "\n".join((heading, *lines, ""))


def tables():
    parts = []
    messages = [
        (
            kind.code,
            kind.message_type.__name__,
            kind.sender.name,
            "both" if kind.vital else "plain",
            content(kind.message_type, parts),
            meaning(kind.message_type),
        )
        for kind in sorted(KINDS, key=lambda kind: kind.code)
    ]
    samples = [(role, content(sample, parts)) for role, sample in SAMPLE_TYPES.items()]
    # The list grows as it is walked.
    inner = [(part.__name__, content(part, parts), meaning(part)) for part in parts]
    return "\n".join(
        (
            table(HEADING, ("Kind", "Message", "From", "Words", "Fields", "Meaning"), messages),
            table("### Samples by node\n", ("Node", "Fields"), samples),
            table("### Their parts\n", ("Type", "Fields or values", "Meaning"), sorted(inner)),
        )
    )


if __name__ == "__main__":
    PAGE.write_text(PAGE.read_text().partition(HEADING)[0] + tables())
