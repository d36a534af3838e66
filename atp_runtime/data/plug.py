"""The data plug: tells a CPU which train, which end and which CPU it is."""

from typing import Final

from net.records import Record
from net.sealed_files import read_sole_record, write_file

_TAG: Final = b"PLUG"
_FORMAT: Final = 1


class DataPlugContent(Record):
    """The ids are plain numbers, for a plug can hold a wrong one."""

    cc_train_type: int
    cc_core_id: int
    cc_ssid: int
    vle_cpu_id: int
    dlu_ip_blue: str
    dlu_ip_red: str


def write_plug(content: DataPlugContent) -> bytes:
    return write_file(_TAG, _FORMAT, [content])


def read_plug(image: bytes) -> DataPlugContent:
    """Rule: DataPlugContent. Raises SealedFileError."""
    return read_sole_record(image, _TAG, _FORMAT, DataPlugContent)
