"""A case for the curves, in the terms of the ERA's braking curves tool."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, StrictBool, model_validator

from atp_bench.schema import ANY_CASE, Table, by_name
from atp_runtime.etcs.brake_models import CONVERTED_LENGTH_MAX_M, BrakePosition
from atp_runtime.etcs.system_data import EBI_MARGIN, KMH

MAX_SPEED_KMH = 600
_Rows = list[tuple[float, float]]


def _in_order(rows: _Rows) -> _Rows:
    if any(before[0] >= after[0] for before, after in pairwise(rows)):
        raise ValueError("each row must start after the one before")
    return rows


def _as_rows(written: object) -> object:
    return written if isinstance(written, list | tuple) else [(0, written)]


def _as_name(written: object) -> object:
    return "_".join(written.split()) if isinstance(written, str) else written


_Number = Annotated[float, Field(strict=True)]
_Speed = Annotated[_Number, Field(ge=0, le=MAX_SPEED_KMH)]
_Time = Annotated[_Number, Field(ge=0, le=600)]
_Length = Annotated[_Number, Field(ge=0, le=100_000)]
_Position = Annotated[_Number, Field(ge=-1e8, le=1e8)]
_Positive = Annotated[_Number, Field(ge=0.001, le=10)]
_BySpeed = Annotated[
    list[tuple[_Speed, _Positive]],
    Field(min_length=1),
    BeforeValidator(_as_rows),
    AfterValidator(_in_order),
]
"""Rows of a speed in km/h and the value from there on, or one value for all speeds."""
_ByLength = Annotated[
    list[tuple[_Length, _Positive]],
    Field(min_length=1),
    BeforeValidator(_as_rows),
    AfterValidator(_in_order),
]
_Gradients = Annotated[
    list[tuple[_Position, Annotated[_Number, Field(ge=-254, le=254)]]], AfterValidator(_in_order)
]


class TargetTable(Table):
    kind: Annotated[Literal["eoa_svl", "mrsp_loa"], ANY_CASE]
    position_m: _Position
    speed_kmh: _Speed = 0
    eoa_to_svl_m: _Length = 0
    release_speed_kmh: _Speed | None = None
    """Without it, it is computed as on board."""
    ebd_speed_at_target_kmh: _Speed | None = None
    """It follows from the target's speed, and is only checked."""

    @property
    def is_stop(self) -> bool:
        return self.kind == "eoa_svl"

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        if self.is_stop and self.speed_kmh:
            raise ValueError("an EOA has no speed; a target with one is of the kind 'MRSP_LOA'")
        due_kmh = 0 if self.is_stop else self.speed_kmh + EBI_MARGIN.at(self.speed_kmh * KMH) / KMH
        given_kmh = self.ebd_speed_at_target_kmh
        if given_kmh is not None and abs(given_kmh - due_kmh) > 0.05:
            raise ValueError(f"ebd_speed_at_target_kmh is {due_kmh:g} for this target, or left out")
        return self


class Case(Table):
    """docs/etcs.md describes each key."""

    train_type: Annotated[Literal["gamma", "lambda"], ANY_CASE]
    train_length_m: Annotated[_Number, Field(ge=1, le=4095)]
    target: TargetTable
    v_mrsp_kmh: Annotated[_Speed, Field(ge=1)]
    gradients_m_permil: _Gradients = Field(default_factory=list)
    brake_position: Annotated[BrakePosition, by_name(BrakePosition), BeforeValidator(_as_name)] = (
        BrakePosition.PASSENGER_IN_P
    )
    brake_percentage: Annotated[_Number, Field(ge=30, le=250)] | None = None
    a_brake_emergency_kmh_ms2: _BySpeed | None = None
    a_brake_service_kmh_ms2: _BySpeed | None = None
    t_be_s: _Time | None = None
    t_bs_s: _Time | None = None
    kdry: _BySpeed = Field(default=[(0, 1)])
    kwet: _BySpeed = Field(default=[(0, 1)])
    m_nvavadh: Annotated[_Number, Field(ge=0, le=1)] = 0
    kv_int: _BySpeed = Field(default=[(0, 0.7)])
    kr_int: _ByLength = Field(default=[(0, 0.9)])
    kt_int: _Positive = 1.1
    m_rotating_nom_pct: Annotated[_Number, Field(ge=0, le=100)] | None = None
    t_traction_cut_off_s: _Time = 0
    service_brake_interface: StrictBool = False
    traction_cut_off_interface: StrictBool = False
    antenna_to_front_m: _Length = 0
    v_ura_kmh: _Speed = 0
    position_inaccuracy_m: _Length = 0
    a_est_ms2: Annotated[_Number, Field(ge=-10, le=10)] = 0
    reduced_adhesion: StrictBool = False
    a_reduced_adhesion_ms2: _Positive = 0.7
    brake_inhibition: StrictBool = False
    """A note that the tables are those without the special brakes. It changes nothing itself."""
    derived_here: list[str] = Field(default_factory=list)
    """A note of which keys the case's author derived."""

    @model_validator(mode="after")
    def _describes_its_brakes(self) -> Self:
        keys = ("a_brake_emergency_kmh_ms2", "a_brake_service_kmh_ms2", "t_be_s", "t_bs_s")
        missing = ", ".join(key for key in keys if getattr(self, key) is None)
        if missing and self.train_type == "gamma":
            raise ValueError(f"a gamma train needs {missing}")
        if missing and self.brake_percentage is None:
            raise ValueError(f"a lambda train needs brake_percentage, or else {missing}")
        if None in (self.t_be_s, self.t_bs_s) and self.train_length_m > CONVERTED_LENGTH_MAX_M:
            raise ValueError(
                f"the conversion model covers trains of up to {CONVERTED_LENGTH_MAX_M} m; "
                "give t_be_s and t_bs_s for a longer one"
            )
        if self.target.speed_kmh >= self.v_mrsp_kmh:
            raise ValueError("the target's speed must be below v_mrsp_kmh")
        return self
