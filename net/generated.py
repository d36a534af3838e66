"""Functions written out from our own types, as `dataclasses` writes an `__init__`.

A loop over a type's fields costs several times what the same steps cost in a row. The lines are
made of field names alone, and never of anything that was received.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any


def function_of(
    parameter: str, lines: Sequence[str], names: Mapping[str, object]
) -> Callable[[Any], Any]:
    """The function of one parameter whose body is `lines`, which may use `names`."""
    scope: dict[str, Any] = dict(names)
    exec("\n    ".join([f"def generated({parameter}):", *lines]), scope)
    function: Callable[[Any], Any] = scope["generated"]
    return function
