"""Renders a template into one self-contained page."""

from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from typing import Any, Final

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

_TEMPLATES: Final = Path(__file__).with_name("templates")


def render(template: str, **context: Any) -> str:
    """Every value is escaped. The template extends base.html, and may import parts.html."""
    return _environment().get_template(template).render(plotly_script=_plotly_script(), **context)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters |= {"duration": _duration, "length_m": _length}
    return environment


def _plotly_script() -> Markup:
    """Read as a file: nothing else of the package is needed, and it is slow to import."""
    path = distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    return Markup(Path(str(path)).read_text("utf-8"))


def _duration(seconds: float) -> str:
    minutes, rest_s = divmod(round(seconds), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60} min"
    return f"{minutes} min {rest_s} s" if minutes >= 2 else f"{seconds:.1f} s"


def _length(metres: float) -> str:
    return f"{metres / 1000:.2f} km" if metres >= 1000 else f"{metres:.0f} m"
