"""What a scenario can tell the LC."""

from typing import Final, NamedTuple


class Restriction(NamedTuple):
    """A speed limit between two line positions, on every track and in both directions."""

    low_mm: int
    high_mm: int
    speed_kmh: int


class SetTsr(NamedTuple):
    restriction: Restriction
    in_force: bool


class LiftTsrs(NamedTuple):
    """Lifts, whole, each restriction that reaches between these line positions."""

    low_mm: int
    high_mm: int


class WithdrawAuthorization(NamedTuple):
    zc: int
    withdrawn: bool


class OmitTsrs(NamedTuple):
    omitted: bool


COMMANDS: Final = (SetTsr, LiftTsrs, WithdrawAuthorization, OmitTsrs)
