"""The faults that a scenario can give the LC."""

from typing import Final

from net.records import Record


class WithdrawAuthorization(Record):
    zc: int
    withdrawn: bool


class OmitTsrs(Record):
    omitted: bool


COMMANDS: Final = (WithdrawAuthorization, OmitTsrs)
