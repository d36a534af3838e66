"""The charts against time: the location envelope, and a lane for each process."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Final

from atp_bench.actions.prefix import named_train
from atp_bench.report import figure, processes
from atp_bench.report.figure import Figure, Json, Key, axis, line, marks, plain
from atp_bench.report.journey import ETCS_MODES, Journey
from atp_bench.report.processes import Processes
from atp_bench.report.thinning import Curve, Lane, Span
from atp_bench.run.summary import Breach
from atp_bench.run.wording import remarks
from net.topology import MAX_TRAINS, NODES, node_for
from net.vocabulary import End

_CORES: Final = {
    End.END_1: (Key("Core 1", figure.BLUE, "area"), "rgba(31,95,191,0.16)"),
    End.END_2: (Key("Core 2", figure.TEAL, "area"), "rgba(13,133,119,0.16)"),
}
_TRUTH: Final = Key("True front", figure.INK)
_COLOURS: Final = {
    processes.RUNNING.name: "#cfdcee",
    processes.MASTER.name: figure.BLUE,
    processes.BOOTING.name: "#c9b8e8",
    processes.RESTRICTIVE.name: figure.AMBER,
    processes.HALTED.name: "#8a1c5c",
    processes.SILENT.name: "#3a4350",
    processes.PARKING_BRAKE.name: "#f0b9b0",
    processes.SERVICE_BRAKE.name: figure.ORANGE,
    processes.EMERGENCY_BRAKE.name: figure.RED,
    ETCS_MODES["fs"].name: "#9fd6c9",
    ETCS_MODES["os"].name: figure.TEAL,
    ETCS_MODES["sr"].name: "#ecd98a",
    ETCS_MODES["sb"].name: "#aab2bf",
    ETCS_MODES["pt"].name: "#b08968",
    ETCS_MODES["tr"].name: figure.VIOLET,
}
_FAULT: Final = Key("Fault", figure.AMBER, "diamond")
_ACTION: Final = Key("Other action", figure.TEAL, "diamond")
_VIOLATION: Final = Key("Violation", figure.RED, "dot")
_BENCH: Final = "actions"
_BRAKES: Final = "brakes"
_MODE: Final = "ETCS mode"
_MONITOR: Final = "monitor"
_LANE_PX: Final = 24
_MOST_MARKS: Final = 3000


def envelope_chart(journey: Journey, end_s: float) -> Figure:
    traces = [
        _band(*_CORES[end], bound)
        for end, bounds in journey.envelopes_m.items()
        for bound in bounds
    ]
    layout = {
        "xaxis": _time_axis(end_s),
        "yaxis": axis("From the true front (m)", zeroline=True, zerolinecolor=figure.INK),
    }
    legend = [*(key for key, _ in _CORES.values()), _TRUTH]
    return Figure("envelope", "Each core's bounds of the front", 260, legend, traces, layout)


def timeline_chart(
    fates: Processes, journey: Journey, violations: Sequence[Breach], end_s: float
) -> Figure:
    lanes = {_BRAKES: fates.brakes} | ({_MODE: journey.modes} if journey.under_etcs else {})
    lanes |= {name: each.lane for name, each in fates.by_name.items()}
    rows = [*[_BENCH] * bool(fates.events), *[_MONITOR] * bool(violations), *lanes]
    bars = _bars(lanes)
    points = _points(fates, violations)
    layout = {
        "barmode": "overlay",
        "bargap": 0.35,
        "xaxis": _time_axis(end_s),
        "yaxis": axis(
            type="category",
            categoryarray=rows,
            range=[len(rows) - 0.5, -0.5],
            dtick=1,
            showgrid=False,
            fixedrange=True,
        ),
    }
    legend = [Key(name.capitalize(), _COLOURS[name], "area") for name in _COLOURS if name in bars]
    # plotly.js gives a row only to a category that some trace has.
    frame = {"x": [0] * len(rows), "y": rows, "mode": "none", "hoverinfo": "skip"}
    traces = [frame, *bars.values(), *(marks(key, each) for key, each in points.items())]
    height_px = len(rows) * _LANE_PX + 50
    return Figure(
        "timeline", "Each process's states", height_px, [*legend, *points], traces, layout
    )


def _time_axis(end_s: float) -> Json:
    return axis("Time (s)", range=[0, end_s or 1])


def _band(key: Key, fill: str, bound: Curve) -> Json:
    """The area between one bound and the truth, closed wherever the core is not localized."""
    xs: list[float | None] = []
    ys: list[float | None] = []
    for is_gap, group in groupby(bound.points, key=lambda point: point.value is None):
        if not is_gap:
            points = list(group)
            times_s = [point.time_ms / 1000 for point in points]
            xs += [times_s[0], *times_s, times_s[-1], None]
            ys += [0, *(point.value for point in points), 0, None]
    style = {"fill": "toself", "fillcolor": fill, "hoveron": "points"}
    hover = "%{y:+.2f} m at %{x:.1f} s"
    return line(key, xs, ys, hover, line={"width": 1, "simplify": False}, **style)


def _bars(lanes: Mapping[str, Lane]) -> dict[str, Json]:
    """Graver states are drawn later, and have an outline: a moment of one shows at any scale."""
    by_state: dict[str, list[tuple[str, Span]]] = defaultdict(list)
    for row, lane in lanes.items():
        for span in lane.spans:
            by_state[span.state.name].append((row, span))
    return {
        name: {
            "type": "bar",
            "name": name,
            "orientation": "h",
            "y": [row for row, _ in spans],
            "base": [span.from_ms / 1000 for _, span in spans],
            "x": [(span.to_ms - span.from_ms) / 1000 for _, span in spans],
            "hovertext": [_told(span) for _, span in spans],
            "hoverinfo": "text",
            "marker": {"color": colour, "line": {"color": colour, "width": 1}},
        }
        for name, colour in _COLOURS.items()
        if (spans := by_state.get(name))
    }


def _told(span: Span) -> str:
    heading = f"{span.state.name}, {span.from_ms / 1000:.1f} to {span.to_ms / 1000:.1f} s"
    return "<br>".join(filter(None, (heading, plain(span.state.detail))))


def _points(
    fates: Processes, violations: Sequence[Breach]
) -> dict[Key, list[tuple[float, str, str]]]:
    """An action shows in its own row and, unless there are very many, in its nodes' lanes."""
    points: dict[Key, list[tuple[float, str, str]]] = defaultdict(list)
    for time_ms, kind, text in fates.events:
        key = _FAULT if kind.startswith("fault") else _ACTION
        told = f"{time_ms / 1000:.1f} s: {'end of ' if kind == 'end' else ''}{text}"
        rows = [_BENCH]
        if len(fates.events) <= _MOST_MARKS and kind != "operation":
            train, words = named_train(text.lower(), MAX_TRAINS)
            words = "zc" if words.startswith("rbc ") else words
            named = [name for name in NODES if re.search(rf"\b{name}\b", words)]
            rows += [row for name in named if (row := node_for(train, name)) in fates.by_name]
        points[key] += [(time_ms / 1000, row, told) for row in rows]
    for breach in violations:
        points[_VIOLATION].append((breach.time_s, _MONITOR, breach.invariant + remarks(breach)))
    return points
