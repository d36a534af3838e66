"""Who a frame is from and for. An address is 256 times the kind of equipment, plus its number."""

from enum import IntEnum
from typing import Final

from net.vocabulary import Cpu, End


class Equipment(IntEnum):
    """The kinds of sender and addressee, with what their number means."""

    CCNV = 20  # the end
    VIOM = 22  # the end: both of its units
    VIOM_UNIT = 23  # 1 to 4, for 1A, 1B, 2A and 2B
    ATP = 24  # the end: both CPUs of its core
    CPU = 25  # see `cpu_address`
    VPB = 26  # the end
    CC = 27  # the SubSystemId: a whole train, as the ground addresses it
    ZC = 30  # its id
    LC = 40  # its id
    CBI = 60  # its id
    TRAIN = 70  # the train's number: its rolling stock. 1 is also the track and the desk


def address(equipment: Equipment, number: int) -> int:
    return equipment << 8 | number


def cpu_address(end: End, cpu: Cpu) -> int:
    return address(Equipment.CPU, 10 * end + cpu)


def equipment_of(address: int) -> int:
    return address >> 8


def number_of(address: int) -> int:
    return address & 0xFF


TRAIN_ADDRESS: Final = address(Equipment.TRAIN, 1)
VIOM_UNITS: Final = {End.END_1: (1, 2), End.END_2: (3, 4)}
"""The numbers of units A and B at each end."""
