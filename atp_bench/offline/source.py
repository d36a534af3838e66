"""The schema of project.toml. docs/projects.md describes it for its writers."""

from ipaddress import IPv4Address
from typing import Annotated, Any, Final, Literal

from pydantic import BeforeValidator, Field, StrictBool, StrictInt

from atp_bench.offline.track_source import DirectionName, Name, Speed, TrackSource, Word, ZcId
from atp_bench.schema import (
    ANY_CASE,
    Acceleration,
    Kilograms,
    Metres,
    Millimetres,
    Milliseconds,
    Newtons,
    Ratio,
    Seconds,
    Table,
    Watts,
)
from atp_bench.units import in_kmh
from cpu_emul.layout import Bounds
from net.topology import MAX_TRAINS

FORMAT: Final = 1
PROJECT_FILE: Final = "project.toml"

Lie = Annotated[Literal["normal", "reverse"], ANY_CASE]
_Byte = Annotated[StrictInt, Field(ge=1, le=255)]
_Equation = Annotated[
    str,
    BeforeValidator(
        lambda text: str(text) if type(text) is bool else text, json_schema_input_type=str | bool
    ),
]
_Delay = Annotated[Seconds, Field(ge=0, le=86_400)]


class AreaSource(Table):
    zc: ZcId
    lc: _Byte = 1
    version: Word = 1


class JointSource(Table):
    ends: tuple[str, str]


class PointSource(Table):
    name: Name
    toe: str
    normal: str
    reverse: str
    lies: Lie = "normal"
    fouling_mm: Millimetres = Field(0, alias="fouling", ge=0)
    """How far along both branches a train on one stands in the way of the other."""


class CrossingSource(Table):
    """A diamond: two tracks cross on the level, and no train can change between them."""

    name: Name
    tracks: tuple[Name, Name]
    at_mm: tuple[Millimetres, Millimetres] = Field(alias="at")
    fouling_mm: Millimetres = Field(alias="fouling", gt=0)
    """How far to either side a train on one track stands in the way of the other."""


class RouteSource(Table):
    name: Name
    signal: Name
    points: dict[str, Lie] = Field(default_factory=dict)
    automatic: StrictBool = False


class CallSource(Table):
    platform: Name | None = None
    track: Name | None = None
    name: Name | None = None
    at_mm: Millimetres | None = Field(None, alias="at")
    direction: DirectionName | None = None
    dwell: _Delay = 0.0
    change_cab: StrictBool = False
    routes: tuple[Name, ...] = ()


class ServiceSource(Table):
    name: Name
    calls: tuple[CallSource, ...] = Field(min_length=2)
    repeats: StrictBool = False
    lay_beacons: StrictBool = True


class DutySource(Table):
    service: Name
    start: Milliseconds | None = None


class TrainSource(Table):
    """Over the values of default_train.toml."""

    id: _Byte
    mass: Kilograms = Field(ge=1000)
    rotating_mass: Ratio = Field(ge=0, le=1)
    max_speed: Speed
    max_traction: Newtons = Field(gt=0)
    max_power: Watts = Field(gt=0)
    resistance_constant: Newtons = Field(ge=0)
    resistance_linear_at_100_kmh: Newtons = Field(ge=0)
    resistance_quadratic_at_100_kmh: Newtons = Field(ge=0)
    service_brake: Acceleration = Field(gt=0)
    emergency_brake: Acceleration = Field(gt=0)
    traction_cutoff: _Delay
    brake_build_up: _Delay
    wheel_circumference: Metres = Field(gt=0)
    restricted_manual_speed: Speed
    reverse_speed: Speed


class BoundsSource(Table):
    """What the line is designed to tolerate. The judge goes by these, and by no setting."""

    authority_life: Seconds = Field(default=Bounds().authority_life_s, gt=0, le=86_400)
    tsr_life: Seconds = Field(default=Bounds().tsr_life_s, gt=0, le=86_400)
    default_tsr_speed: Speed | None = None
    rollback: Metres = Field(default=Bounds().rollback_m, ge=0)
    reverse: Metres = Field(default=Bounds().reverse_m, ge=0)
    notice: Seconds = Field(default=Bounds().notice_s, gt=0, le=86_400)
    tsr_notice: Seconds = Field(default=Bounds().tsr_notice_s, gt=0, le=86_400)

    def compiled(self) -> Bounds:
        speed = self.default_tsr_speed
        speed_kmh = Bounds().default_tsr_kmh if speed is None else in_kmh(speed)
        return Bounds(
            self.authority_life,
            self.tsr_life,
            speed_kmh,
            self.rollback,
            self.reverse,
            self.notice,
            self.tsr_notice,
        )


class PlugSource(Table):
    """What differs from the right plug. Wrong values are welcome: the CPUs must refuse them."""

    cc_train_type: Word | None = None
    cc_core_id: Word | None = None
    cc_ssid: Word | None = None
    vle_cpu_id: Word | None = None
    dlu_ip_blue: IPv4Address | None = None
    dlu_ip_red: IPv4Address | None = None


class CorePlugs(Table):
    cpu1: PlugSource = PlugSource()
    cpu2: PlugSource = PlugSource()


class Plugs(Table):
    end1: CorePlugs = CorePlugs()
    end2: CorePlugs = CorePlugs()


class ProjectSource(Table):
    format: StrictInt
    name: Name | None = None
    description: str = ""
    areas: tuple[AreaSource, ...] = (AreaSource(zc=1),)
    tracks: tuple[TrackSource, ...] = Field(min_length=1)
    joints: tuple[JointSource, ...] = ()
    points: tuple[PointSource, ...] = ()
    crossings: tuple[CrossingSource, ...] = ()
    routes: tuple[RouteSource, ...] = ()
    services: tuple[ServiceSource, ...] = Field(min_length=1)
    trains: tuple[DutySource, ...] = Field((), max_length=MAX_TRAINS)
    train: TrainSource
    bounds: BoundsSource = BoundsSource()
    plugs: Plugs = Plugs()
    settings: dict[str, Any] = Field(default_factory=dict)
    terms: dict[str, _Equation] = Field(default_factory=dict)
    inputs: dict[str, _Equation] = Field(default_factory=dict)
