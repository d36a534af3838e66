"""Speed against line position, with limits, stations and brakes, above the gradient."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from os.path import commonprefix
from typing import Final

from atp_bench.explain.explanation import Explanation, Story
from atp_bench.report import figure
from atp_bench.report.figure import Figure, Json, Key, axis, line, marks, plain
from atp_bench.report.journey import Journey
from atp_bench.report.thinning import Curve
from cpu_emul.layout import Stretch, Track, World
from net.topology import train_name

_TRUE: Final = Key("True speed", figure.BLUE)
_MAXIMUM: Final = Key("ATP's maximum speed", figure.PALE_BLUE)
_INTERVENTION: Final = Key("Intervention", figure.AMBER)
_PERMITTED: Final = Key("Permitted (P)", figure.TEAL)
_SBI: Final = Key("Service intervention (SBI)", figure.AMBER, "dashed")
_EBI: Final = Key("Emergency intervention (EBI)", figure.AMBER)
_LIMIT: Final = Key("Line limit", figure.INK)
_RESTRICTION: Final = Key("TSR or BSR", figure.VIOLET, "dashed")
BRAKE: Final = Key("Emergency brake", figure.RED, "dot")
_SERVICE_BRAKE: Final = Key("Service brake", figure.ORANGE, "diamond")
STATION: Final = Key("Station", figure.FAINT, "area")
_GRADIENT: Final = Key("Gradient", figure.MUTED)
_BEHIND_M: Final = 140
_AHEAD_M: Final = 220
_MOST_NUMBERED: Final = 99
_MOST_LEVEL_NAMES: Final = 4
_PX_PER_KM: Final = 45
_WIDEST_PX: Final = 1000


def speed_chart(journey: Journey, world: World, explanation: Explanation) -> Figure:
    positions_m = [point.position_m for point in journey.speed_kmh.points] or [0.0]
    runs_up = positions_m[-1] >= positions_m[0]
    low_m = min(positions_m) - (_BEHIND_M if runs_up else _AHEAD_M)
    high_m = max(positions_m) + (_AHEAD_M if runs_up else _BEHIND_M)
    tracks = tracks_shown(world, journey.blocks)
    restrictions = _restrictions(journey, world)
    brakes = _numbered(explanation.brakes, journey.train)
    service_brakes = _numbered(explanation.service_brakes, journey.train)
    limits = {_INTERVENTION: journey.intervention_kmh}
    if journey.under_etcs:
        limits = {
            _PERMITTED: journey.permitted_kmh,
            _SBI: journey.service_kmh,
            _EBI: journey.intervention_kmh,
        }
    traces = [
        _steps(_GRADIENT, along(tracks, "gradients_permil"), "‰", yaxis="y2", fill="tozeroy")
        | {"fillcolor": "rgba(93,104,120,0.18)", "line": {"color": figure.MUTED, "width": 1}},
        _steps(_LIMIT, along(tracks, "limits_kmh"), "km/h", line={"width": 1.3}),
        _steps(_RESTRICTION, restrictions, "km/h"),
        *(_curve(key, curve, 1.6) for key, curve in limits.items()),
        _curve(_MAXIMUM, journey.max_speed_kmh, 1.2),
        _curve(_TRUE, journey.speed_kmh, 2.4),
        marks(_SERVICE_BRAKE, _points(service_brakes)),
        brake_marks(_points(brakes), brakes),
    ]
    layout = {
        "xaxis": axis("Line position of the front (m)", range=[low_m, high_m], anchor="y2"),
        "yaxis": axis("Speed (km/h)", domain=[0.24, 1], rangemode="tozero"),
        "yaxis2": axis("Gradient (‰)", domain=[0, 0.18], nticks=4),
        **_stations(world),
    }
    legend = [_TRUE, _MAXIMUM, *limits, _LIMIT]
    legend += [_RESTRICTION] * bool(restrictions) + [_SERVICE_BRAKE] * bool(service_brakes)
    legend += [BRAKE] * bool(brakes) + [STATION]
    width_px = min(round((high_m - low_m) / 1000 * _PX_PER_KM), _WIDEST_PX)
    return Figure("speed", "The speed along the line", 460, legend, traces, layout, width_px)


def tracks_shown(world: World, visited: set[int]) -> list[Track]:
    """Those that the train ran on, and wherever it ran on none, one that lies there.

    That is the continuation of a track that it ran on, or else the first.
    """
    shown = [track for track in world.tracks if track.id in visited]
    names = {track.name for track in shown}
    for track in sorted(world.tracks, key=lambda track: track.name not in names):
        middle_m = track.start_m + track.length_m / 2
        if not any(0 <= middle_m - each.start_m <= each.length_m for each in shown):
            shown.append(track)
    return sorted(shown, key=lambda track: track.start_m)


def along(tracks: Iterable[Track], profile: str) -> list[Stretch]:
    return [
        Stretch(track.start_m + each.low_m, track.start_m + each.high_m, each.value)
        for track in tracks
        for each in getattr(track, profile)
    ]


def _restrictions(journey: Journey, world: World) -> list[Stretch]:
    """Each that was in force at some time."""
    start_m = {track.id: track.start_m for track in world.tracks}
    parts = [(tsr.block, tsr.low_m, tsr.high_m, tsr.limit_kmh) for tsr in journey.tsrs]
    parts += [
        (track.id, bsr.low_m, bsr.high_m, bsr.limit_kmh)
        for track in world.tracks
        for bsr in track.speed_restrictions
        if bsr.id in journey.raised_bsrs
    ]
    return sorted(
        Stretch(start_m[block] + low_m, start_m[block] + high_m, limit_kmh)
        for block, low_m, high_m, limit_kmh in parts
    )


def _steps(key: Key, stretches: Iterable[Stretch], unit: str, **settings: object) -> Json:
    xs: list[float | None] = []
    ys: list[float | None] = []
    reached_m = None
    for stretch in stretches:
        if reached_m is not None and abs(stretch.low_m - reached_m) > 0.01:
            xs.append(None)
            ys.append(None)
        xs += [stretch.low_m, stretch.high_m]
        ys += [stretch.value, stretch.value]
        reached_m = stretch.high_m
    return line(key, xs, ys, f"%{{y:.0f}} {unit}", **settings)


def _curve(key: Key, curve: Curve, width: float) -> Json:
    points = curve.points
    return line(
        key,
        (point.position_m for point in points),
        (point.value for point in points),
        "%{y:.1f} km/h<br>%{x:.0f} m, %{customdata:.1f} s",
        customdata=[point.time_ms / 1000 for point in points],
        line={"width": width, "simplify": False},
    )


def _numbered(brakes: Sequence[Story], train: int) -> dict[int, Story]:
    """That train's, by their numbers among those of all trains."""
    numbered = enumerate(brakes, start=1)
    return {number: brake for number, brake in numbered if brake.train == train_name(train)}


def _points(brakes: Mapping[int, Story]) -> list[tuple[float, float, str]]:
    return [
        (brake.position_m, brake.speed_kmh, f"{number}. {brake.time_s:.1f} s: {brake.root_cause}")
        for number, brake in brakes.items()
    ]


def brake_marks(points: Sequence[tuple[float, float, str]], numbers: Collection[int]) -> Json:
    if max(numbers, default=0) > _MOST_NUMBERED:
        return marks(BRAKE, points)
    return marks(
        BRAKE,
        points,
        mode="markers+text",
        text=[str(number) for number in numbers],
        textfont={"color": "white", "size": 11, "weight": 700},
        marker={"size": 20},
    )


def station_bands(world: World) -> dict[str, tuple[float, float]]:
    """Where a train's rear and front stand at each stop.

    Stops side by side are one station: `Mill_up` and `Mill_down` are `Mill`.
    """
    start_m = {track.id: track.start_m for track in world.tracks}
    stops: dict[str, tuple[float, float]] = {}
    for call in [*world.calls, *(call for duty in world.followers for call in duty.calls)]:
        front_m = start_m[call.place.block] + call.place.abscissa_m
        stops.setdefault(
            call.name, (front_m - call.place.direction * world.stock.length_m, front_m)
        )
    bands: dict[str, tuple[float, float]] = {}
    for ends_m in stops.values():
        names = [name for name, each in stops.items() if min(each) < sum(ends_m) / 2 < max(each)]
        stem = commonprefix(names).rstrip("_- ")  # noqa: RUF071  They are no paths.
        bands.setdefault(stem or names[0], ends_m)
    return bands


def _stations(world: World) -> Json:
    bands = station_bands(world)
    band = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    band |= {"fillcolor": figure.FAINT, "opacity": 0.6, "line": {"width": 0}}
    label = {"yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False}
    crowded = len(bands) > _MOST_LEVEL_NAMES
    if crowded:
        label |= {"textangle": -40, "xanchor": "left", "xshift": -8}
    top_px = min(20 + 4 * max(map(len, bands)), 90) if crowded else 22
    return {
        "margin": {"l": 8, "r": top_px if crowded else 8, "t": top_px, "b": 8},
        "shapes": [{**band, "x0": rear_m, "x1": front_m} for rear_m, front_m in bands.values()],
        "annotations": [
            {**label, "x": sum(ends_m) / 2, "text": plain(name)} for name, ends_m in bands.items()
        ],
    }
