"""Functions written out from our own types, as `dataclasses` writes an `__init__`.

A loop over a type's fields costs several times what the same steps cost in a row. The lines are
made of the names of types and fields alone, and never of anything that was received.
"""

from collections.abc import Callable, Sequence
from typing import Any, Final

FUNCTIONS: Final[dict[str, Callable[[Any], Any]]] = {}
"""By their source. The compiled build starts with those of a cycle in it, already compiled."""
TYPES: Final[dict[str, type]] = {}
"""What those sources name."""


def name_of(our_type: type) -> str:
    """What a function's lines may call it."""
    name = f"{our_type.__module__.replace('.', '_')}_{our_type.__name__}"
    TYPES[name] = our_type
    return name


def function_of(parameter: str, lines: Sequence[str]) -> Callable[[Any], Any]:
    """The function of that one annotated parameter, whose body is `lines`."""
    source = "\n    ".join([f"({parameter}) -> object:", *lines])
    if source not in FUNCTIONS:
        scope: dict[str, Any] = {"Any": Any, **TYPES}
        exec(f"def generated{source}", scope)
        FUNCTIONS[source] = scope["generated"]
    return FUNCTIONS[source]
