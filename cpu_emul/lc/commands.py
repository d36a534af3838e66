"""The faults that a scenario can give the LC."""

from typing import Final, NamedTuple


class WithdrawAuthorization(NamedTuple):
    zc: int
    withdrawn: bool


class OmitTsrs(NamedTuple):
    omitted: bool


COMMANDS: Final = (WithdrawAuthorization, OmitTsrs)
