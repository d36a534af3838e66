"""The authority area on a straight line of 500 m blocks, with a location that the test dictates."""

from atp_runtime.authority.area import AuthorityArea
from atp_runtime.authority.variants import Variants
from atp_runtime.data.offline import LogicalInputs
from atp_runtime.data.track_objects import Beacon, BeaconVariant, BlockModeData, Signal, Variant
from atp_runtime.inputs.result import CbiVariants
from atp_runtime.localization.geometry import envelope_of
from atp_runtime.localization.result import Position
from atp_runtime.odometry.result import BeaconMessage, Kinematics
from net.records import replace
from net.vocabulary import End, Location
from tests import maps
from tests.atp_runtime.localization.railway import DOWN, LENGTH_MM, NORMAL, UP, inputs

BLOCK_MM = 500_000
UNCERTAINTY_MM = 2_000
FULL_VALIDITY_CYCLES = 2_355
FIRST, SECOND, OVERLAP = (Variant(2, 8 + index, 1, 4 + index) for index in range(3))
BLOCK_MODE = LogicalInputs(block_mode_used=True, bm_variant_valid_while_temporally_valid=True)
ENTRY_SIGNAL = Signal(1, 495_000, UP, FIRST, bm_initialization=True)
HOME_SIGNAL = Signal(2, 300_000, UP, SECOND, OVERLAP, 50_000)
UP_BEACON, DOWN_BEACON, PLAIN_BEACON = 1, 2, 3
_CARRIED = (BeaconVariant(FIRST, 9_000), BeaconVariant(SECOND, 20))
BEACONS = (
    Beacon(UP_BEACON, 1, 380_000, 100, (), block_mode=BlockModeData(UP, _CARRIED)),
    Beacon(DOWN_BEACON, 1, 390_000, 100, (), block_mode=BlockModeData(DOWN, _CARRIED)),
    Beacon(PLAIN_BEACON, 1, 400_000, 100, ()),
)


def line(**fields_by_block):
    """Signals at 495 m and 800 m. `block_2={...}` replaces fields of block 2."""
    signals = {1: (ENTRY_SIGNAL,), 2: (HOME_SIGNAL,)}
    return [
        replace(
            replace(block, signals=signals.get(block.id, ())),
            **fields_by_block.get(f"block_{block.id}", {}),
        )
        for block in maps.straight_line()
    ]


def radio(*permissive, age_cycles=1):
    return {1: CbiVariants(sum(1 << each.cbi_index for each in permissive), age_cycles)}


def from_zc(*permissive):
    return {each.section: sum(1 << one.section_index for one in permissive) for each in permissive}


def telegram(beacon_id=UP_BEACON, bits=0b11, **fields):
    return BeaconMessage(beacon_id, bits, **{"block_mode_variant_available": True} | fields)


class Onboard:
    """Set the attributes, then `step`. `front_min_mm` is a line position; None is not localized."""

    def __init__(self, logical=BLOCK_MODE, blocks=None, front_min_mm=300_000, beacons=BEACONS):
        self._data = maps.vital_data(blocks or line(), beacons)
        self.variants, self.area = Variants(self._data), AuthorityArea(self._data)
        self.logical, self.front_min_mm = logical, front_min_mm
        self.direction, self.front_end, self.known_path = UP, End.END_1, True
        self.received = {}
        self.position = self._position()

    def _position(self):
        if self.front_min_mm is None:
            return Position(self.front_end)
        index, abscissa_mm = divmod(self.front_min_mm - self.direction * LENGTH_MM, BLOCK_MM)
        rear = Location(index + 1, abscissa_mm, self.direction)
        path = self._data.track_map.walk(rear, LENGTH_MM + UNCERTAINTY_MM, NORMAL.__eq__)
        envelope = envelope_of(path, UNCERTAINTY_MM, End.END_1)
        return Position(self.front_end, envelope, self.known_path)

    def select(self, **logical):
        self.logical = replace(self.logical, **logical)

    def step(self, cycles=1, hazardous_motion=False, **kinematics):
        forward = "end1_running_forward" if self.front_end is End.END_1 else "end2_running_forward"
        motion = Kinematics(**{forward: True} | kinematics)
        received = inputs(self.logical, **self.received)
        for _ in range(cycles):
            self.variants.step(received, motion, self.position)
            self.position = self._position()
            authority = self.area.step(
                received, motion, self.variants, self.position, hazardous_motion
            )
        return authority

    def front_max_to(self, place_mm, **options):
        self.front_min_mm = place_mm - self.direction * UNCERTAINTY_MM
        return self.step(**options)


def authorized(blocks=None):
    """In block mode, 45 m before the first signal, with both signals clear by radio."""
    onboard = Onboard(blocks=blocks, front_min_mm=450_000)
    onboard.received["cbi_variants"] = radio(FIRST, SECOND)
    assert onboard.step(31).block_mode_eoa_valid
    return onboard
