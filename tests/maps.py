"""Small track maps and vital data for the tests of the vital software."""

from atp_bench.offline.settings import compile_settings
from atp_runtime.data.identity import identify
from atp_runtime.data.offline import Equations, LogicalInputs, Operation
from atp_runtime.data.plug import DataPlugContent
from atp_runtime.data.track_map import TrackMap
from atp_runtime.data.track_objects import Block, Connection, Descent, Heading, SpeedSection, ZcArea
from atp_runtime.data.vital_data import VitalData
from net.fields import field_names
from net.records import replace

TRAIN_ID = 7
TYPICAL_SETTINGS = compile_settings({})
ALL_FALSE = Equations(((Operation.FALSE,),) * len(field_names(LogicalInputs)))


def block(block_id, length_mm, up=(), down=(), speed_mm_s=22_222, **fields):
    """A level block. `up` and `down` hold Connections, or the ids of plain neighbours."""

    def heading(ways):
        connections = tuple(way if isinstance(way, Connection) else Connection(way) for way in ways)
        return Heading(connections, (Descent(0, length_mm, 0),), 0)

    limits = (SpeedSection(0, length_mm, speed_mm_s),)
    plain = Block(block_id, length_mm, 0, 1, 1, heading(up), heading(down), limits)
    return replace(plain, **fields)


def straight_line(count=4, length_mm=500_000):
    """Blocks 1 to `count`, in a row going UP."""
    return [
        block(
            number,
            length_mm,
            up=[number + 1] if number < count else [],
            down=[number - 1] if number > 1 else [],
            chainage_mm=(number - 1) * length_mm,
        )
        for number in range(1, count + 1)
    ]


def vital_data(blocks=None, beacons=(), settings=TYPICAL_SETTINGS, equations=ALL_FALSE):
    blocks = straight_line() if blocks is None else blocks
    areas = [ZcArea(zc, lc=1, version=1) for zc in sorted({each.zc for each in blocks})]
    return VitalData(settings, equations, TrackMap(areas, blocks, beacons))


def plug(core_id=1, cpu_id=1):
    return DataPlugContent(1, core_id, TRAIN_ID, cpu_id, "192.0.2.1", "192.0.2.2")


def identity(core_id=1, data=None):
    return identify(plug(core_id), data or vital_data())
