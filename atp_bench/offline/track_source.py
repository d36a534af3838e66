"""A track of project.toml, and what lies along it. Positions are line positions, in millimetres."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, StrictBool, StrictInt, model_validator

from atp_bench.schema import (
    ANY_CASE,
    MetresPerSecond,
    Millimetres,
    Milliseconds,
    Ratio,
    Table,
    by_name,
)
from atp_bench.units import in_kmh
from atp_runtime.data.offline import ZONE_INPUT_COUNT
from atp_runtime.data.track_objects import ZoneKind
from net.vocabulary import Direction, TrackSide


def _is_a_train_speed(speed_m_s: float) -> float:
    if not 1 <= in_kmh(speed_m_s) <= 500:
        raise ValueError("must be between 1 km/h and 500 km/h")
    return speed_m_s


Name = Annotated[str, Field(min_length=1, max_length=80)]
DirectionName = Annotated[Direction, by_name(Direction)]
SideName = Annotated[TrackSide, by_name(TrackSide)]
Speed = Annotated[MetresPerSecond, AfterValidator(_is_a_train_speed)]
ZcId = Annotated[StrictInt, Field(ge=1, le=16)]
CbiId = Annotated[StrictInt, Field(ge=1, le=32)]
Word = Annotated[StrictInt, Field(ge=0, le=0xFFFF)]
_TrackEnd = Annotated[Literal["closed", "open"], ANY_CASE]
_CoercionInput = Annotated[StrictInt, Field(ge=1, le=4)]

_KEYS_OF_KIND: dict[ZoneKind, tuple[set[str], set[str]]] = {
    ZoneKind.PROTECTION: (set(), {"coercion"}),
    ZoneKind.HAZARDOUS_EVACUATION: (set(), {"side"}),
    ZoneKind.SMI: ({"speed"}, set()),
    ZoneKind.SLEEPING: (set(), {"version"}),
    ZoneKind.VITAL: ({"input"}, set()),
    ZoneKind.OVERLAP_RELEASE: (set(), set()),
    ZoneKind.BSR: ({"speed"}, {"coercion"}),
}
"""The keys that each kind of zone needs, and those that it may have besides."""


class Step(Table):
    """An entry of a profile. It holds until the next one starts."""

    low_mm: Millimetres = Field(alias="from")


class BlockStart(Step):
    """The areas carry on from the block before."""

    zc: ZcId | None = None
    cbi: CbiId | None = None


class Gradient(Step):
    slope: Annotated[Ratio, Field(ge=-1, le=1)]


class Limit(Step):
    speed: Speed


class Extent(Table):
    low_mm: Millimetres = Field(alias="from")
    high_mm: Millimetres = Field(alias="to")

    @model_validator(mode="after")
    def _runs_up(self) -> Self:
        if self.high_mm <= self.low_mm:
            raise ValueError("'to' must be greater than 'from'")
        return self


class CoercionSource(Table):
    permissive_input: _CoercionInput | None = None
    not_restrictive_input: _CoercionInput | None = None
    not_restrictive_cbi: CbiId | None = None


class PlatformSource(Extent):
    name: Name
    side: SideName
    psd: StrictBool = False
    door_codes: tuple[Word, Word, Word] = (0, 0x4000, 0x8000)
    coercion: CoercionSource = CoercionSource()

    @model_validator(mode="after")
    def _has_distinct_codes(self) -> Self:
        if len(set(self.door_codes)) < len(self.door_codes):
            raise ValueError("the three door_codes must differ")
        return self


class ZoneSource(Extent):
    name: Name
    kind: Annotated[ZoneKind, by_name(_KEYS_OF_KIND)]
    side: SideName = TrackSide.BOTH
    speed: Speed = 0.0
    version: Word = 1
    input: Annotated[StrictInt, Field(ge=1, le=ZONE_INPUT_COUNT)] = 1
    coercion: CoercionSource = CoercionSource()

    @model_validator(mode="after")
    def _has_the_keys_of_its_kind(self) -> Self:
        needed, optional = _KEYS_OF_KIND[self.kind]
        given = self.model_fields_set - {"name", "kind", "low_mm", "high_mm"}
        faults = [f"needs {key!r}" for key in sorted(needed - given)]
        faults += [f"takes no {key!r}" for key in sorted(given - needed - optional)]
        if self.kind is ZoneKind.BSR and self.coercion.model_fields_set - {"permissive_input"}:
            faults.append("can only be coerced permissive")
        if faults:
            raise ValueError(f"a zone of kind {self.kind.name.lower()!r} {' and '.join(faults)}")
        return self


class Marker(Table):
    at_mm: Millimetres = Field(alias="at")


class ControlPointSource(Marker):
    direction: DirectionName = Direction.UP


class SignalSource(Marker):
    name: Name
    direction: DirectionName = Direction.UP
    overlap_mm: Millimetres = Field(0, alias="overlap", ge=0)
    approachable: StrictBool = False
    initialization: StrictBool = False
    overlap_timer: StrictBool = False

    @model_validator(mode="after")
    def _has_the_overlap_to_approach(self) -> Self:
        if self.approachable and not self.overlap_mm:
            raise ValueError("an approachable signal needs an overlap")
        return self


class BlockModeSource(Table):
    direction: DirectionName = Direction.UP
    tells: tuple[Name, ...] | None = None
    validity_ms: Milliseconds | None = Field(None, alias="validity")


class BeaconSource(Marker):
    tolerance_mm: Millimetres = Field(100, alias="tolerance", ge=0, le=2000)
    calibrates: StrictBool = False
    """It forms a calibration couple with the next beacon UP."""
    block_mode: BlockModeSource | None = None


class TrackSource(Extent):
    name: Name
    down_end: _TrackEnd | None = None
    up_end: _TrackEnd | None = None
    blocks: tuple[BlockStart, ...] = ()
    gradients: tuple[Gradient, ...] = ()
    limits: tuple[Limit, ...] = Field(min_length=1)
    reduced_grip: tuple[Extent, ...] = ()
    platforms: tuple[PlatformSource, ...] = ()
    signals: tuple[SignalSource, ...] = ()
    control_points: tuple[ControlPointSource, ...] = ()
    zones: tuple[ZoneSource, ...] = ()
    beacons: tuple[BeaconSource, ...] = ()
    lay_beacons: StrictBool = False

    @property
    def place(self) -> str:
        return f"track {self.name!r}"

    def end(self, direction: Direction) -> str | None:
        return self.up_end if direction is Direction.UP else self.down_end
