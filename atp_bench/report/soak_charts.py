"""A soak's charts, all against time and of bounded size."""

from collections.abc import Callable, Sequence
from typing import Final

from atp_bench.report import figure
from atp_bench.report.figure import Figure, Json, Key, axis, line, marks
from atp_bench.soak.figures import Period, SoakSummary
from net.topology import ANY_NODE, Role

_AVAILABLE: Final = Key("Available", figure.BLUE)
_REDUNDANT: Final = Key("Both cores fit", figure.PALE_BLUE)
_BRAKES: Final = Key("Emergency brakes", figure.RED, "area")
_VIOLATION: Final = Key("Violation", figure.VIOLET, "diamond")
_CYCLE: Final = Key("Longest cycle", figure.BLUE)
_STALL: Final = Key("Longest host stall", figure.AMBER, "area")
_BENCH: Final = Key("Bench", figure.INK)
_CPUS: Final = Key("CPUs", figure.BLUE)
_OTHERS: Final = Key("Other nodes", figure.TEAL)
_UNITS: Final = (("h", 3600), ("min", 60))
_MOST_MARKS: Final = 1000


class _Clock:
    """Times in the largest unit of which the soak lasted five."""

    def __init__(self, summary: SoakSummary) -> None:
        self._length_s = summary.simulated_s or 1
        fitting = (unit for unit in _UNITS if self._length_s >= 5 * unit[1])
        self.unit, self._unit_s = next(fitting, ("s", 1))

    def at(self, time_s: float) -> float:
        return time_s / self._unit_s

    def axis(self, **settings: object) -> Json:
        return axis(f"Time ({self.unit})", range=[0, self.at(self._length_s)], **settings)


def service_chart(summary: SoakSummary) -> Figure:
    clock, periods = _Clock(summary), summary.soak.periods
    served = [each for each in periods if each.cycles]
    violations = [
        (clock.at(each.time_s), 100, f"{each.time_s:.1f} s: {each.invariant}")
        for each in summary.violations[:_MOST_MARKS]
    ]
    traces = [
        _steps(_REDUNDANT, clock, served, lambda it: 100 * it.redundant_cycles / it.cycles, "%"),
        _steps(_AVAILABLE, clock, served, lambda it: 100 * it.available_cycles / it.cycles, "%"),
        _bars(_BRAKES, clock, periods, lambda it: it.emergency_brakes) | {"yaxis": "y2"},
        marks(_VIOLATION, violations),
    ]
    most = max([1, *(each.emergency_brakes for each in periods)])
    layout = {
        "xaxis": clock.axis(anchor="y2"),
        "yaxis": axis("Share of cycles (%)", domain=[0.32, 1], range=[-3, 103]),
        "yaxis2": axis("Brakes", domain=[0, 0.22], range=[0, most], tickvals=[0, most]),
    }
    legend = [_AVAILABLE, _REDUNDANT, _BRAKES, *[_VIOLATION] * bool(violations)]
    return Figure("availability", "Availability and brakes over time", 320, legend, traces, layout)


def timing_chart(summary: SoakSummary) -> Figure:
    clock, periods = _Clock(summary), summary.soak.periods
    traces = [
        _bars(_STALL, clock, periods, lambda it: it.longest_stall_ms),
        _steps(_CYCLE, clock, periods, lambda it: it.longest_cycle_ms, "ms"),
    ]
    layout = {"xaxis": clock.axis(), "yaxis": axis("Length (ms)", rangemode="tozero")}
    legend = [_CYCLE, *[_STALL] * bool(summary.soak.host_stalls)]
    return Figure(
        "cycles", "The longest cycle and stall of each period", 200, legend, traces, layout
    )


def memory_chart(summary: SoakSummary) -> Figure:
    return _resource_chart(summary, "memory_mb", "Memory (MB)")


def files_chart(summary: SoakSummary) -> Figure:
    return _resource_chart(summary, "open_files", "Open files")


def _resource_chart(summary: SoakSummary, resource: str, title: str) -> Figure:
    """From zero, so that what is flat looks flat."""
    clock, processes = _Clock(summary), summary.soak.processes
    traces = [
        line(
            _key_of(name)._replace(label=figure.plain(name)),
            (clock.at(usage.time_s) for usage in usages),
            (getattr(usage, resource) for usage in usages),
            f"%{{y}} at %{{x}} {clock.unit}",
            line={"width": 1.4, "simplify": False},
        )
        for name, usages in processes.items()
    ]
    top = max([1, *(getattr(usage, resource) for each in processes.values() for usage in each)])
    layout = {"xaxis": clock.axis(), "yaxis": axis(title, range=[0, 1.1 * top])}
    legend = list(dict.fromkeys(map(_key_of, processes)))
    return Figure(resource, f"{title} of each process", 240, legend, traces, layout)


def _key_of(process: str) -> Key:
    if process not in ANY_NODE:
        return _BENCH
    return _CPUS if ANY_NODE[process].role is Role.CPU else _OTHERS


def _steps(
    key: Key, clock: _Clock, periods: Sequence[Period], value: Callable[[Period], float], unit: str
) -> Json:
    xs = [clock.at(time_s) for each in periods for time_s in (each.from_s, each.to_s)]
    ys = [value(each) for each in periods for _ in range(2)]
    hover = f"%{{y:.1f}} {unit} at %{{x}} {clock.unit}"
    return line(key, xs, ys, hover, line={"width": 1.6, "simplify": False})


def _bars(
    key: Key, clock: _Clock, periods: Sequence[Period], value: Callable[[Period], float]
) -> Json:
    """With an outline, so that one period shows at any scale."""
    shown = [each for each in periods if value(each)]
    return {
        "type": "bar",
        "name": key.label,
        "x": [clock.at(each.from_s) for each in shown],
        "y": [value(each) for each in shown],
        "width": [clock.at(each.to_s - each.from_s) for each in shown],
        "offset": 0,
        "hovertext": [
            f"{key.label}: {value(each):g}<br>{each.from_s:.0f} to {each.to_s:.0f} s"
            for each in shown
        ],
        "hoverinfo": "text",
        "marker": {"color": key.colour, "line": {"color": key.colour, "width": 0.5}},
    }
