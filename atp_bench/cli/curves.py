"""`atp curves`."""

import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from atp_bench.cli.options import AsJson
from atp_bench.errors import InputError, cannot_write
from atp_bench.text_files import read_json


def curves(
    case: Annotated[Path, typer.Argument(metavar="CASE.json", help="A train and a target.")],
    speeds: Annotated[
        str | None, typer.Option(metavar="0,5,10", help="In km/h. Default: every 5 km/h.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also draw them, as .svg or .html.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Compute ETCS braking curves, with no run."""
    from atp_bench.curves import braking_curves, display

    content = _inputs(read_json(case))
    result = braking_curves(content, None if speeds is None else _speeds_kmh(speeds), str(case))
    if plot is not None:
        draw = {".svg": display.svg, ".html": display.html}.get(plot.suffix.lower())
        if draw is None:
            raise InputError(f"--plot: {plot}: the name must end in .svg or .html")
        try:
            plot.write_text(draw(braking_curves(content, source=str(case))), encoding="utf-8")
        except OSError as error:
            raise cannot_write(plot, error) from error
    for note in result.notes:
        print(f"atp: {case}: note: {note}", file=sys.stderr)
    print(json.dumps(asdict(result)) if as_json else display.table(result))


def _inputs(content: Any) -> Any:
    """A case may come with its expected results, and then has its inputs under a key."""
    return content.get("inputs", content) if isinstance(content, dict) else content


def _speeds_kmh(text: str) -> list[float]:
    try:
        return [float(word.strip().removesuffix("km/h")) for word in text.split(",")]
    except ValueError as error:
        raise InputError(f"--speeds: expected km/h like 0,5,10, not {text!r}") from error
