"""What a CPU shows the bench at the end of each cycle, and every cycle's time while it has none."""

from cpu_emul.sample import Sample
from net.vocabulary import Location


class CpuSample(Sample):
    led: str
    diagnosis: str
    """Why the CPU has stopped or holds its outputs restrictive; empty if it does neither."""
    rejected_frames: int
    sampled_ms: int | None = None
    """The train's time at the cycle's last interrupt. None if no cycle ran: the rest is void."""
    ports_1: int = 0
    ports_2: int = 0
    """What this CPU grants to VIOM1 and VIOM2."""
    master: bool = False
    emergency_causes: tuple[str, ...] = ()
    parking_causes: tuple[str, ...] = ()
    speed_max_kmh: float | None = None
    """None unless the kinematics are valid."""
    front_end: int | None = None
    front_max: Location | None = None
    front_min: Location | None = None
    rear_max: Location | None = None
    rear_min: Location | None = None
    """None while not localized. Each faces out of its own end of the train."""
    front_min_m: float | None = None
    front_max_m: float | None = None
    """The lesser and the greater line position between which the front lies."""
    uncertainty_m: float | None = None
    variables: bytes = b""
    """A msgpack array of the requirements' variables, as `probe.variables` lists them."""
    journal: bytes = b""
    """A packed `journal.Page`. The recording has it in a channel of its own."""
