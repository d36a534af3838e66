"""Renders a template into one self-contained page."""

import shlex
from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from typing import Any, Final, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from atp_bench.run.wording import about, at_fault, caveat, remarks

REPORT_FILE: Final = "report.html"
_TEMPLATES: Final = Path(__file__).with_name("templates")


class Report(NamedTuple):
    page: str
    junit: str
    notice: str = ""
    """What the folder lacks of the run."""


def render(template: str, **context: Any) -> str:
    """Every value is escaped. The template extends base.html, and may import parts.html."""
    return _environment().get_template(template).render(plotly_script=_plotly_script, **context)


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
    environment.filters |= {
        "about": about,
        "at_fault": at_fault,
        "caveat": caveat,
        "remarks": remarks,
        "duration": _duration,
        "length_m": _length,
        "share": share,
        "shell": shlex.quote,
    }
    return environment


def _plotly_script() -> Markup:
    """Read as a file: nothing else of the package is needed, and it is slow to import."""
    path = distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    return Markup(Path(str(path)).read_text("utf-8"))


def _duration(seconds: float) -> str:
    minutes, rest_s = divmod(round(seconds), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60} min".removesuffix(" 0 min")
    return (
        f"{minutes} min {rest_s} s".removesuffix(" 0 s")
        if minutes >= 2
        else f"{round(seconds, 1):g} s"
    )


def share(part: float | None) -> str:
    return "never in service" if part is None else f"{100 * part:.2f} %"


def _length(metres: float) -> str:
    return f"{metres / 1000:.2f} km" if metres >= 1000 else f"{metres:.0f} m"
