"""Reads a track in the JSON format of TTOBench (github.com/nuorail/ttobench)."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Final, NamedTuple

from pydantic import AfterValidator, Field

from atp_bench.errors import InputError
from atp_bench.offline.problems import Problems, metres
from atp_bench.schema import Table, validated
from atp_bench.text_files import read_json
from atp_bench.units import Dimension, unit_factor

_TRAIN_KEYS: Final = {"mass", "max traction force", "max traction power"}
_MAX_LENGTH_MM: Final = 1000 * 1_000_000


def _unit_of(dimension: Dimension, unit: str) -> str:
    unit_factor(unit, dimension)
    return unit.strip()


_Number = Annotated[float, Field(strict=True)]
_LengthUnit = Annotated[str, AfterValidator(partial(_unit_of, Dimension.LENGTH))]


class _Stops(Table):
    unit: _LengthUnit
    values: tuple[_Number, ...] = Field(min_length=2)


class _LimitUnits(Table):
    position: _LengthUnit
    velocity: Annotated[str, AfterValidator(partial(_unit_of, Dimension.SPEED))]


class _Limits(Table):
    units: _LimitUnits
    values: tuple[tuple[_Number, Annotated[_Number, Field(gt=0)]], ...] = Field(min_length=1)


class _GradientUnits(Table):
    position: _LengthUnit
    slope: Annotated[str, AfterValidator(partial(_unit_of, Dimension.RATIO))]


class _Gradients(Table):
    units: _GradientUnits
    values: tuple[tuple[_Number, _Number], ...] = Field(min_length=1)


class _TrackFile(Table):
    """An unknown key is refused, for a mistyped "gradients" would make the line level."""

    metadata: dict[str, Any]
    stops: _Stops
    limits: _Limits = Field(alias="speed limits")
    gradients: _Gradients | None = None
    altitude: Any = None
    curvatures: Any = None
    tunnels: Any = None
    etcs_braking_data: Any = Field(None, alias="ETCS braking data")


class ImportedTrack(NamedTuple):
    metadata: dict[str, Any]
    stops_mm: list[int]
    limits: list[tuple[int, str]]
    """Where each starts, and its value with the file's own unit; likewise the gradients."""
    gradients: list[tuple[int, str]]


def read_track(path: Path) -> ImportedTrack:
    """Positions are rounded to the nearest millimetre."""
    content = read_json(path)
    if not isinstance(content, dict):
        raise InputError(f"{path}: not a TTOBench track: expected one JSON object")
    if "stops" not in content and _TRAIN_KEYS & content.keys():
        raise InputError(f"{path}: this is a TTOBench train, not a track: it has no 'stops'")
    file = validated(_TrackFile, content, path)
    limits, gradients = file.limits, file.gradients
    track = ImportedTrack(
        file.metadata,
        [_millimetres(position, file.stops.unit) for position in file.stops.values],
        _profile(limits.values, limits.units.position, limits.units.velocity),
        _profile(gradients.values, gradients.units.position, gradients.units.slope)
        if gradients
        else [],
    )
    problems = Problems(path)
    length_mm = max(track.stops_mm)
    if length_mm > _MAX_LENGTH_MM:
        problems.add("stops", f"the track is over {_MAX_LENGTH_MM // 1_000_000} km long")
    problems.raise_if_any()
    _check_positions("stops", track.stops_mm, length_mm + 1, problems)
    _check_positions("speed limits", [at for at, _ in track.limits], length_mm, problems)
    _check_positions("gradients", [at for at, _ in track.gradients], length_mm, problems)
    problems.raise_if_any()
    return track


def _millimetres(position: float, unit: str) -> int:
    return round(Fraction(position) * unit_factor(unit, Dimension.LENGTH) * 1000)


def _profile(
    values: Sequence[tuple[float, float]], position_unit: str, unit: str
) -> list[tuple[int, str]]:
    return [(_millimetres(at, position_unit), f"{value:.12g} {unit}") for at, value in values]


def _check_positions(key: str, positions_mm: list[int], end_mm: int, problems: Problems) -> None:
    if positions_mm and positions_mm[0] != 0:
        problems.add(f"{key}.values[1]", "the first position must be 0")
    for number, (before_mm, at_mm) in enumerate(pairwise(positions_mm), start=2):
        place = f"{key}.values[{number}]"
        if at_mm <= before_mm:
            problems.add(place, "its position must be greater than the one before")
        elif at_mm >= end_mm:
            problems.add(place, f"it must start before the last stop, at {metres(end_mm)}")
