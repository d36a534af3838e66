"""What the world shows the bench each cycle: the truth."""

from cpu_emul.layout import Place
from cpu_emul.sample import Sample
from cpu_emul.train.commands import Defect
from cpu_emul.world.sample import Body, Lineside, Occupied, Surroundings
from net.records import Record

__all__ = ["Body", "Condition", "Lineside", "Occupied", "Surroundings", "TrainSample"]


class Condition(Record):
    """What is wrong with the rolling stock."""

    defects: tuple[Defect, ...] = ()
    failed_axles: tuple[int, ...] = ()
    """The ends whose odometer's axle slides, slips, is locked or is worn."""
    weak_brakes: bool = False
    poor_adhesion: bool = False


class TrainSample(Sample):
    front_m: float
    rear_m: float
    """Line positions of the leading end, which is that of the active cab, and of the other."""
    speed_kmh: float
    """Never negative."""
    velocity_m_s: float
    """Positive toward END_1."""
    travelled_m: float
    """Signed like the velocity, since the start."""
    front_end: int
    end_1: Place
    end_2: Place
    """Each faces out of the train."""
    occupied: tuple[Occupied, ...]
    """From END_2 to END_1."""
    off_track: bool
    """It has run off a track end, or into a point that was not set for it."""
    emergency_brake: bool
    """From the moment that a wire opens until the brake is released at standstill."""
    parking_brake: bool
    restricted_manual: bool
    reverse: bool
    block_mode: bool
    automatic: bool
    doors_open_a: bool
    doors_open_b: bool
    wires_1: int
    wires_2: int
    """The output wires of each VIOM, as the train has them."""
    stops_served: int
    journey_done: bool
    """The dwell at the last call is over."""
    held: bool
    """The driver has been told to wait, or to drive otherwise than to the next stop."""
    rejected_frames: int
    boot_ms: int = 0
    """When this train was put at the first stop: each start of the node makes a new one."""
    key_on: bool = True
    """A cab is active."""
    condition: Condition = Condition()
    surroundings: Surroundings | None = None
    """None from a program or a recording that knows of none."""
    number: int = 1
    """Of the train. Each shows a sample a cycle, from its entry on the line until it leaves."""
    has_left: bool = False
    """This is its last sample: it has been taken off the line, and occupies nothing any more."""
