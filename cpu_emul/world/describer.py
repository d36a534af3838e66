"""The train describer: which equipped train is where, and in which order they stand."""

from collections.abc import Sequence

from cpu_emul.layout import Place
from cpu_emul.world.sample import Occupied
from net.messages.desk import Description
from net.records import Record


class Equipped(Record):
    """What the line feels of an equipped train."""

    occupied: tuple[Occupied, ...]
    leg: int = 0
    """The number of the last call that it has made."""
    front: Place | None = None
    closing_psds: tuple[int, ...] = ()
    """The platform doors whose panel its driver is working."""
    number: int = 1
    velocity_m_s: float = 0.0
    """Positive toward END_1."""


def describe(trains: Sequence[Equipped]) -> tuple[Description, ...]:
    in_block: dict[int, list[tuple[int, float]]] = {}
    for train in trains:
        for part in train.occupied:
            in_block.setdefault(part.block, []).append((train.number, part.low_m))
    return tuple([_description(train, in_block) for train in trains])


def _description(train: Equipped, in_block: dict[int, list[tuple[int, float]]]) -> Description:
    front, follows = train.front, []
    if front is not None:
        for number, at_m in in_block.get(front.block, []):
            if number != train.number and (at_m - front.abscissa_m) * front.direction >= 0:
                follows.append(number)
    blocks = tuple([part.block for part in train.occupied])
    return Description(blocks, train.leg, train.number, tuple(follows))
