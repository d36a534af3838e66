"""What the values in a node's sample mean. A recording carries this, so that it explains itself."""

from enum import Enum
from typing import Any, NamedTuple, get_args, get_type_hints

from cpu_emul.cpu import probe
from cpu_emul.samples import SAMPLE_TYPES
from net.fields import is_record_type
from net.topology import Role, nodes_of, prefixed, role_of

Row = tuple[Any, ...]
"""A sample as a recording has it: its values in the order of its layout."""


class SampleLayout(NamedTuple):
    fields: list[str]
    """In the sample's order."""
    structured: list[str]
    """The fields that are recorded, but are no signals."""
    variables: list[str]
    """In the order of the array that the field `variables` packs."""
    enumerations: dict[str, dict[str, str]]
    """For each variable that is one, the name of each value."""


def current_layouts(trains: int = 1) -> dict[str, SampleLayout]:
    """Of each node, and of each further train's body, such as `t2.train`."""
    by_role = {role: _layout(role) for role in Role}
    names = [*nodes_of(trains), *(prefixed(train + 1, Role.TRAIN.value) for train in range(trains))]
    return {name: by_role[role_of(name)] for name in names}


def _layout(role: Role) -> SampleLayout:
    hints = get_type_hints(SAMPLE_TYPES[role])
    variables = probe.variables() if role is Role.CPU else ()
    return SampleLayout(
        fields=list(hints),
        structured=[field for field, hint in hints.items() if _is_structured(hint)],
        variables=[variable.name for variable in variables],
        enumerations={
            variable.name: {str(member.value): member.name.lower() for member in variable.type}
            for variable in variables
            if issubclass(variable.type, Enum)
        },
    )


def _is_structured(hint: Any) -> bool:
    return hint is bytes or is_record_type(hint) or any(map(_is_structured, get_args(hint)))
