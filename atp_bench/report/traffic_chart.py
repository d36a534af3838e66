"""The time-distance diagram: each train's band and authority, with stations and brakes."""

from collections.abc import Sequence
from itertools import groupby
from typing import Final

from atp_bench.explain.explanation import Explanation
from atp_bench.report import figure
from atp_bench.report.figure import Figure, Json, Key, axis, line, marks, plain
from atp_bench.report.movements import Movement, Movements
from atp_bench.report.speed_chart import BRAKE, STATION, brake_marks, station_bands
from atp_bench.report.thinning import Curve
from atp_bench.run.summary import Breach
from atp_bench.run.wording import remarks
from cpu_emul.layout import World
from net.topology import train_name

_COLOURS: Final = (figure.BLUE, figure.TEAL, figure.VIOLET, "#8a6d1d", "#1693c4", "#a8387f")
_TRAIN: Final = Key("Train, from tail to front", figure.BLUE, "area")
_AUTHORITY: Final = Key("Its authority", "#c9d9f1", "area")
_SCRIPTED: Final = Key("Scripted train", figure.MUTED, "area")
_SILENT: Final = Key("Silent", "#f0b030")
_VIOLATION: Final = Key("Violation", figure.INK, "diamond")
_HOVER: Final = "%{y:.0f} m at %{x:.1f} s"
_MARGIN_M: Final = 150
_HEIGHT_PX: Final = 620
_LEAST_WIDTH_PX: Final = 640


def traffic_chart(
    movements: Movements,
    world: World,
    explanation: Explanation,
    violations: Sequence[Breach],
    end_s: float,
) -> Figure | None:
    """None for a train that is alone."""
    trains = {
        Key(train_name(number), _COLOURS[(number - 1) % len(_COLOURS)]): movement
        for number, movement in sorted(movements.equipped.items())
    }
    trains |= {_SCRIPTED._replace(label=name): each for name, each in movements.scripted.items()}
    drawn = [point for each in trains.values() for point in each.band.points]
    ends_m = [
        at_m for each in drawn if each.value is not None for at_m in each[1:] if at_m is not None
    ]
    if not ends_m or (world.trains == 1 and not movements.scripted):
        return None
    low_m, high_m = min(ends_m) - _MARGIN_M, max(ends_m) + _MARGIN_M
    silences = [_silence(key, each.silence) for key, each in trains.items()]
    silences = [trace for trace in silences if trace["x"]]
    breaches = _breaches({key.label: each for key, each in trains.items()}, violations)
    traces = [
        *(
            _area(key._replace(label=f"{key.label}'s authority"), each.authority, "1f", 0.6)
            for key, each in trains.items()
        ),
        *(_area(key, each.band, "e6", 1) for key, each in trains.items()),
        *silences,
        brake_marks(
            [
                (brake.time_s, brake.position_m, f"{number}. {brake.train}: {brake.root_cause}")
                for number, brake in enumerate(explanation.brakes, start=1)
            ],
            range(1, len(explanation.brakes) + 1),
        ),
        marks(_VIOLATION, breaches),
    ]
    stations = station_bands(world)
    shape = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "layer": "below"}
    shape |= {"fillcolor": figure.FAINT, "opacity": 0.6, "line": {"width": 0}}
    layout = {
        "margin": {"l": 8, "r": 8, "t": 12, "b": 8},
        "xaxis": axis("Time (s)", range=[0, end_s or 1]),
        "yaxis": axis("Line position (m)", range=[low_m, high_m], showgrid=False),
        "yaxis2": axis(
            overlaying="y",
            matches="y",
            side="right",
            showgrid=False,
            tickvals=[sum(ends_m) / 2 for ends_m in stations.values()],
            ticktext=[plain(name) for name in stations],
        ),
        "shapes": [{**shape, "y0": one_m, "y1": other_m} for one_m, other_m in stations.values()],
        "annotations": [label for key, each in trains.items() for label in _label(key, each.band)],
    }
    # plotly.js draws an axis only if some trace has it.
    traces.append({"x": [0], "y": [low_m], "yaxis": "y2", "mode": "none", "hoverinfo": "skip"})
    legend = [_TRAIN, _AUTHORITY, *[_SCRIPTED] * bool(movements.scripted)]
    legend += [_SILENT] * bool(silences) + [BRAKE] * bool(explanation.brakes)
    legend += [_VIOLATION] * bool(breaches) + [STATION]
    alternative = "Each train's place on the line, against time"
    return Figure("traffic", alternative, _HEIGHT_PX, legend, traces, layout, _LEAST_WIDTH_PX)


def _area(key: Key, curve: Curve, opacity: str, width: float) -> Json:
    """Between each point's value and its position. `opacity` is two hexadecimal digits."""
    xs: list[float | None] = []
    ys: list[float | None] = []
    for is_gap, group in groupby(curve.points, key=lambda point: point.value is None):
        if not is_gap:
            points = list(group)
            times_s = [point.time_ms / 1000 for point in points]
            xs += [*times_s, *reversed(times_s), None]
            ys += [*(point.value for point in points), *(p.position_m for p in points[::-1]), None]
    style = {"fill": "toself", "fillcolor": key.colour + opacity, "hoveron": "points"}
    ys = [None if y is None else round(y, 1) for y in ys]
    return line(key, xs, ys, _HOVER, line={"width": width, "dash": "solid"}, **style)


def _silence(key: Key, curve: Curve) -> Json:
    xs: list[float | None] = []
    ys: list[float | None] = []
    for time_ms, middle_m, _ in curve.points:
        if middle_m is not None or (ys and ys[-1] is not None):
            xs.append(time_ms / 1000)
            ys.append(middle_m)
    return line(_SILENT._replace(label=f"{key.label} silent"), xs, ys, _HOVER, line={"width": 5})


def _label(key: Key, band: Curve) -> list[Json]:
    """On the band, where it begins."""
    return [
        {
            "x": time_ms / 1000,
            "y": (low_m + high_m) / 2,
            "text": key.label,
            "xanchor": "left",
            "showarrow": False,
            "bgcolor": key.colour,
            "font": {"color": "white", "weight": 700},
        }
        for time_ms, low_m, high_m in band.points[:1]
        if low_m is not None
    ]


def _breaches(
    trains: dict[str, Movement], violations: Sequence[Breach]
) -> list[tuple[float, float, str]]:
    """Each at the middle of its train."""
    found = []
    for breach in violations:
        points = trains[breach.train].band.points if breach.train in trains else []
        places = [
            (abs(time_ms / 1000 - breach.time_s), (low_m + high_m) / 2)
            for time_ms, low_m, high_m in points
            if low_m is not None
        ]
        if places:
            text = f"{breach.train}: {breach.invariant}{remarks(breach)}"
            found.append((breach.time_s, min(places)[1], text))
    return found
