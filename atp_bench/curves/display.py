"""The curves for people: a table, and a plot that needs nothing but a browser."""

from collections.abc import Iterator
from math import ceil, floor, log10
from typing import Final, NamedTuple

from atp_bench.curves.calculation import BrakingCurves

_LINES: Final = {
    "EBD": ("#111827", "none", "emergency brake deceleration"),
    "SBD": ("#6b7280", "none", "service brake deceleration"),
    "EBI": ("#dc2626", "none", "emergency brake intervention"),
    "SBI1": ("#7c3aed", "7 4", "service brake, for the EOA"),
    "SBI2": ("#db2777", "2 4", "service brake, before the EBI"),
    "W": ("#ea580c", "none", "warning"),
    "P": ("#15803d", "none", "permitted"),
    "I": ("#0284c7", "none", "indication"),
}
"""The colour, the dashes and the meaning of each."""
_WIDTH, _HEIGHT = 1040, 520
_LEFT, _RIGHT, _TOP, _BOTTOM = 64, 760, 24, 464


class _Axis(NamedTuple):
    ticks: list[float]
    from_px: int
    to_px: int

    def px(self, value: float) -> float:
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(self.from_px + share * (self.to_px - self.from_px), 1)


def table(curves: BrakingCurves) -> str:
    columns = curves.curves_kmh_m
    lines = ["Metres before the target", "  km/h" + "".join(f"{name:>10}" for name in columns)]
    for row in zip(*columns.values(), strict=True):
        lines.append(f"{row[0][0]:6g}" + "".join(f"{distance_m:10.2f}" for _, distance_m in row))
    lines.append(f"Pre-indication at the line speed: {curves.at_v_mrsp_m['pre_indication']:.2f} m")
    if curves.release_speed_kmh:
        lines.append(
            f"Release speed: {curves.release_speed_kmh:g} km/h, from {curves.start_rsm_m:.2f} m"
        )
    return "\n".join(lines)


def svg(curves: BrakingCurves) -> str:
    """The train runs from left to right."""
    drawn = {name: points for name, points in curves.curves_kmh_m.items() if name in _LINES}
    points = [(0.0, 0.0), *(point for each in drawn.values() for point in each)]
    speeds = _Axis(_ticks([speed for speed, _ in points]), _BOTTOM, _TOP)
    distances = _Axis(_ticks([distance for _, distance in points]), _RIGHT, _LEFT)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" '
        'font-family="sans-serif" font-size="13"><title>ETCS braking curves</title>',
        f'<rect width="{_WIDTH}" height="{_HEIGHT}" fill="white"/>',
        *_grid(speeds, distances),
    ]
    for row, (name, each) in enumerate(drawn.items()):
        colour, dashes, meaning = _LINES[name]
        pen = f'fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"'
        path = " ".join(f"{distances.px(far)},{speeds.px(speed)}" for speed, far in sorted(each))
        y = _TOP + 12 + 24 * row
        parts += [
            f'<polyline points="{path}" {pen}><title>{name}: {meaning}</title></polyline>',
            f'<path d="M{_RIGHT + 16} {y}h24" {pen}/>',
            _text(_RIGHT + 46, y + 4, f"{name}: {meaning}", "start"),
        ]
    return "\n".join([*parts, "</svg>\n"])


def html(curves: BrakingCurves) -> str:
    return (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8">'
        "<title>ETCS braking curves</title>\n"
        '<body style="max-width: 65rem; margin: auto; font-family: sans-serif">\n'
        f"<h1>ETCS braking curves</h1>\n{svg(curves)}</body></html>\n"
    )


def _grid(speeds: _Axis, distances: _Axis) -> Iterator[str]:
    for tick in speeds.ticks:
        yield f'<path d="M{_LEFT} {speeds.px(tick)}H{_RIGHT}" stroke="#e5e7eb"/>'
        yield _text(_LEFT - 8, speeds.px(tick) + 4, f"{tick:g}", "end")
    for tick in distances.ticks:
        colour = "#e5e7eb" if tick else "#6b7280"
        yield f'<path d="M{distances.px(tick)} {_TOP}V{_BOTTOM}" stroke="{colour}"/>'
        yield _text(distances.px(tick), _BOTTOM + 18, f"{tick:g}", "middle")
    yield _text((_LEFT + _RIGHT) / 2, _BOTTOM + 42, "metres before the target", "middle")
    yield _text(_LEFT - 8, _TOP - 11, "km/h", "end")


def _ticks(values: list[float]) -> list[float]:
    """About ten round numbers that span the values."""
    low = min(values)
    high = max(*values, low + 1)
    decade = 10.0 ** floor(log10((high - low) / 10))
    step = next(decade * each for each in (1, 2, 5, 10, 20) if decade * each * 10 >= high - low)
    return [index * step for index in range(floor(low / step), ceil(high / step) + 1)]


def _text(x: float, y: float, words: str, anchor: str) -> str:
    return f'<text x="{x:g}" y="{y:g}" text-anchor="{anchor}">{words}</text>'
