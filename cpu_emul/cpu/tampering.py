"""Carries out the faults that alter a CPU's data."""

from atp_runtime.data.plug import read_plug, write_plug
from atp_runtime.data.vital_data import VitalData, read_vital_data, write_vital_data
from atp_runtime.executive.board import Board
from cpu_emul.cpu.commands import FlipData, Misload
from net.records import replace
from net.sealed_files import SealedFileError


def misloaded(board: Board, fault: Misload) -> Board:
    plug, image = board.plug, board.vital_data
    try:
        if fault.cpu_id is not None:
            plug = write_plug(replace(read_plug(plug), vle_cpu_id=fault.cpu_id))
        if fault.sub_system_id is not None:
            plug = write_plug(replace(read_plug(plug), cc_ssid=fault.sub_system_id))
        if fault.settings_version is not None:
            data = read_vital_data(image)
            _set_train(data, version=fault.settings_version)
            image = write_vital_data(data)
    except SealedFileError:
        return board  # It is damaged already, and the CPU will say so.
    if fault.flipped_byte is not None and image:
        damaged = bytearray(image)
        damaged[fault.flipped_byte % len(image)] ^= 0xFF
        image = bytes(damaged)
    return replace(board, plug=plug, vital_data=image)


def flip_data(data: VitalData, fault: FlipData) -> None:
    mask = 1 << fault.bit
    if fault.block is None:
        _set_train(data, length_mm=data.settings.train.length_mm ^ mask)
    else:
        block = data.track_map.blocks[fault.block]
        data.track_map.blocks[block.id] = replace(block, length_mm=block.length_mm ^ mask)


def _set_train(data: VitalData, **fields: int) -> None:
    train = replace(data.settings.train, **fields)  # type: ignore[arg-type]
    data.settings = replace(data.settings, train=train)
