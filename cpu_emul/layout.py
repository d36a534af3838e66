"""The line as it really is, from the project's source data, in metres.

The train and the safety monitor know the line from here alone. Block and beacon ids, abscissae and
directions are those of the track map, but nothing is rounded or compensated.
"""

from collections.abc import Sequence
from typing import Final

from net.records import OrderedRecord, Record, replace
from net.vocabulary import Direction, TrackSide

HEADWAY_MS: Final = 120_000
"""Between the starts of trains, unless something else is said."""


class Place(Record):
    block: int
    abscissa_m: float
    direction: Direction


class Way(Record):
    """A way out of a block. Over a point, it is open while the point lies as `reverse` says."""

    block: int
    flips: bool = False
    point: int | None = None
    reverse: bool = False


class Stretch(OrderedRecord):
    low_m: float
    high_m: float
    value: float


class PlacedBeacon(Record):
    id: int
    abscissa_m: float


class PlacedSignal(Record):
    id: int
    abscissa_m: float
    direction: Direction
    overlap_m: float


class PlatformEdge(Record):
    """The part of a platform that lies in one block."""

    id: int
    low_m: float
    high_m: float
    side: TrackSide
    psd: int | None


class Guarded(Record):
    """The part, in one block, of a protection zone (limit 0) or a block speed restriction."""

    id: int
    low_m: float
    high_m: float
    limit_kmh: float


class Track(Record):
    """A block."""

    id: int
    start_m: float
    """The line position of abscissa 0: a position is `start_m` plus the abscissa."""
    length_m: float
    up: tuple[Way, ...]
    down: tuple[Way, ...]
    gradients_permil: tuple[Stretch, ...]
    """Positive uphill when running UP. They cover the block, in order; so do the limits."""
    limits_kmh: tuple[Stretch, ...]
    beacons: tuple[PlacedBeacon, ...] = ()
    signals: tuple[PlacedSignal, ...] = ()
    platforms: tuple[PlatformEdge, ...] = ()
    protection_zones: tuple[Guarded, ...] = ()
    speed_restrictions: tuple[Guarded, ...] = ()
    name: str = ""
    """Of the project's track that it is a part of."""


class RollingStock(Record):
    """What the train can really do, which must be no worse than the ATP's settings assume."""

    length_m: float
    mass_kg: float
    rotating_mass_share: float
    max_speed_kmh: float
    max_traction_n: float
    max_power_w: float
    resistance: tuple[float, float, float]
    """Newtons: constant, for each m/s, and for each (m/s) squared."""
    service_brake_m_s2: float
    emergency_brake_m_s2: float
    traction_cutoff_s: float
    """From the opening of the emergency brake wire to the loss of traction."""
    brake_build_up_s: float
    """From then to the full emergency rate."""
    wheel_circumference_m: float
    antennas_m: tuple[float, float]
    """From END_2 to the antenna of core 1, and of core 2."""
    restricted_manual_kmh: float
    reverse_kmh: float


class Call(Record):
    """A stop of the service: where the leading end halts, and the way that it faces there."""

    name: str
    place: Place
    platform: int | None
    dwell_s: float
    change_cab: bool = False
    """The train leaves the way that it came."""
    routes: tuple[str, ...] = ()
    """What the interlocking sets, in order, for the run from this call to the next."""
    repeats: bool = False
    """Of the last call: the service goes on from here to its second, lap after lap."""


def has_call(calls: Sequence[Call], number: int) -> bool:
    """Calls are numbered from 0, and on through the laps of a service that repeats."""
    return 0 <= number < len(calls) or (number > 0 and bool(calls) and calls[-1].repeats)


def call_at(calls: Sequence[Call], number: int) -> Call:
    return calls[number if number < len(calls) else 1 + (number - 1) % (len(calls) - 1)]


class Bounds(Record):
    """What the line is designed to tolerate, and so what the judge holds any ATP to."""

    authority_life_s: float = 5.0
    tsr_life_s: float = 300.0
    """How long a train may act on an answer of the ZC, and of the LC."""
    default_tsr_kmh: float = 25.0
    rollback_m: float = 2.0
    reverse_m: float = 5.0
    notice_s: float = 2.0
    """How long news of a hazard may take to reach a train, while no fault is in its way."""
    tsr_notice_s: float = 2.5
    """The same for a TSR, which a train asks for only every 2 s."""


class Fouling(Record):
    """Where two tracks lie too close for two trains: behind a point, or at a diamond crossing."""

    name: str
    """Such as `point P1` or `crossing X1`."""
    sides: tuple[tuple[int, ...], tuple[int, ...]]
    """The blocks of either track that lie within it. Its limits are joints."""


class Duty(Record):
    """What an equipped train is to do."""

    calls: tuple[Call, ...]
    start_ms: int = 0
    """It enters no sooner."""
    reckless: bool = False


class World(Record):
    """All that is true before the run starts. The first train's END_1 stands at the first call."""

    tracks: tuple[Track, ...]
    stock: RollingStock
    calls: tuple[Call, ...]
    reverse_points: tuple[int, ...] = ()
    """The points that lie reverse at the start; the others lie normal."""
    bounds: Bounds = Bounds()
    foulings: tuple[Fouling, ...] = ()
    followers: tuple[Duty, ...] = ()
    """Those of the second train, the third, and so on."""

    @property
    def trains(self) -> int:
        return 1 + len(self.followers)

    def of_train(self, train: int) -> "World":
        """With that train's calls. Trains are numbered from 1."""
        return self if train == 1 else replace(self, calls=self.followers[train - 2].calls)
