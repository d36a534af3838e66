"""DATA.VES: the settings, the configured inputs and the track map, under their check words."""

from dataclasses import dataclass
from typing import Final

from atp_runtime.data.offline import Equations, is_well_formed
from atp_runtime.data.settings.atp_setting import AtpSetting
from atp_runtime.data.track_map import TrackMap
from atp_runtime.data.track_objects import Beacon, Block, ZcArea
from net.records import Record
from net.sealed_files import SealedFile, SealedFileError, write_file

_TAG: Final = b"VES "
_FORMAT: Final = 1


class Contents(Record):
    """The first record. Settings, equations, blocks and beacons follow, in that order."""

    areas: tuple[ZcArea, ...]
    block_count: int
    beacon_count: int


@dataclass(slots=True)
class VitalData:
    settings: AtpSetting
    equations: Equations
    track_map: TrackMap


def write_vital_data(data: VitalData) -> bytes:
    track_map = data.track_map
    blocks, beacons = track_map.blocks.values(), track_map.beacons.values()
    contents = Contents(tuple(track_map.areas.values()), len(blocks), len(beacons))
    return write_file(_TAG, _FORMAT, [contents, data.settings, data.equations, *blocks, *beacons])


def read_vital_data(image: bytes) -> VitalData:
    """Rules: ATPsetting, TrackMap, Offline. Raises SealedFileError."""
    file = SealedFile(image, _TAG, _FORMAT)
    contents = file.read(Contents)
    settings = file.read(AtpSetting)
    equations = file.read(Equations)
    blocks = [file.read(Block) for _ in range(contents.block_count)]
    beacons = [file.read(Beacon) for _ in range(contents.beacon_count)]
    file.finish()
    if not is_well_formed(equations):
        raise SealedFileError("the equations of the logical inputs cannot be linked")
    return VitalData(settings, equations, TrackMap(contents.areas, blocks, beacons))
