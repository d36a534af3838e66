"""What localization hands to the rest of the cycle."""

from atp_runtime.data.track_map import Path
from net.messages.onboard import SharedLocation
from net.records import Record
from net.vocabulary import End, Location


class TrainEnvelope(Record):
    """Bounds on both ends of the train. Each point faces out of its own end.

    In order from the rear: `rear_min`, `rear_max`, `front_min`, `front_max`.
    """

    front_max: Location
    front_min: Location
    rear_max: Location
    rear_min: Location
    uncertainty_mm: int
    path: Path
    """From `rear_min` to `front_max`: all the track that the train may be on."""


class Position(Record):
    """The defaults are those of power-up."""

    train_front_end: End = End.END_2
    envelope: TrainEnvelope | None = None
    """None unless TrainLocalized."""
    train_located_on_known_path: bool = False
    location_confirmed: bool = False
    mem_location_not_confirmed: bool = False
    train_realignment_on_beacon: bool = False
    permissive_zone_inputs: int = 0
    not_restrictive_zone_inputs: int = 0
    """Zone input n is bit n - 1."""
    shared: SharedLocation | None = None
    """For the other core. While not localized, it may be a memorized location on offer."""
