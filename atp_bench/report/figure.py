"""A chart as data for plotly.js, in the reports' common style."""

import html
from collections.abc import Iterable, Sequence
from typing import Any, Final, NamedTuple

Json = dict[str, Any]

INK: Final = "#1c2430"
MUTED: Final = "#5d6878"
FAINT: Final = "#e6e9ee"
BLUE: Final = "#1f5fbf"
PALE_BLUE: Final = "#8db4ec"
TEAL: Final = "#0d8577"
AMBER: Final = "#d98a00"
RED: Final = "#c62f2f"
ORANGE: Final = "#e8661c"
VIOLET: Final = "#7a4bc2"


class Key(NamedTuple):
    """An entry of the legend."""

    label: str
    colour: str
    shape: str = "line"
    """Or `dashed`, `area`, `dot` or `diamond`."""


class Figure(NamedTuple):
    name: str
    """The id of its element."""
    alternative: str
    """For a reader who cannot see it."""
    height_px: int
    legend: Sequence[Key]
    traces: Sequence[Json]
    layout: Json
    least_width_px: int = 0
    """On a narrower screen, it scrolls."""


def plain(text: str) -> str:
    """plotly.js reads tags in any label, so each text from a run goes through this."""
    return html.escape(text, quote=False)


def axis(title: str = "", **settings: Any) -> Json:
    return {
        "title": {"text": title, "standoff": 6, "font": {"size": 12}},
        "gridcolor": FAINT,
        "zeroline": False,
        "automargin": True,
        "ticklabelstandoff": 5,
        "exponentformat": "none",
        **settings,
    }


def line(key: Key, xs: Iterable[Any], ys: Iterable[Any], hover: str, **settings: Any) -> Json:
    style = {"color": key.colour, "width": 2, "dash": "dash" if key.shape == "dashed" else "solid"}
    return {
        "mode": "lines",
        "name": key.label,
        "x": _rounded(xs),
        "y": _rounded(ys),
        "hovertemplate": f"{key.label}: {hover}<extra></extra>",
        **settings,
        "line": style | settings.get("line", {}),
    }


def marks(key: Key, points: Sequence[tuple[float, Any, str]], **settings: Any) -> Json:
    """Each point is x, y and what it says when pointed at."""
    return {
        "mode": "markers",
        "name": key.label,
        "x": [x for x, _, _ in points],
        "y": [y for _, y, _ in points],
        "hovertext": [plain(text) for *_, text in points],
        "hoverinfo": "text",
        "cliponaxis": False,
        **settings,
        "marker": {
            "color": key.colour,
            "size": 11,
            "symbol": "diamond" if key.shape == "diamond" else "circle",
            "line": {"color": "white", "width": 1.5},
            **settings.get("marker", {}),
        },
    }


def _rounded(numbers: Iterable[float | None]) -> list[float | None]:
    return [None if number is None else round(number, 2) for number in numbers]
