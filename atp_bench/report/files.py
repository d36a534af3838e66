"""Writes a run's report.html and junit.xml, from one pass over its recording."""

from pathlib import Path
from typing import Final

from pydantic import TypeAdapter, ValidationError

from atp_bench.errors import BenchError, InputError
from atp_bench.explain.explainer import Explainer
from atp_bench.recording.playback import Playback
from atp_bench.report.journey import Journey
from atp_bench.report.junit import junit_xml, unexpected_violations
from atp_bench.report.page import render
from atp_bench.report.processes import Processes
from atp_bench.report.speed_chart import speed_chart
from atp_bench.report.time_charts import envelope_chart, timeline_chart
from atp_bench.run.folder import SUMMARY_FILE
from atp_bench.run.summary import FORMAT, Summary

REPORT_FILE: Final = "report.html"
JUNIT_FILE: Final = "junit.xml"


def write_report(folder: Path) -> Path:
    """Gives the page's path. Raises InputError or BenchError."""
    summary = _read_summary(folder / SUMMARY_FILE)
    playback = Playback(folder)
    explainer, journey, processes = Explainer(playback), Journey(playback), Processes()
    playback.play([explainer, journey, processes])
    processes.finish(round(summary.simulated_s * 1000))
    explanation = explainer.conclude()
    page = render(
        "run.html",
        summary=summary,
        unexpected=unexpected_violations(summary),
        explanation=explanation,
        processes=processes,
        speed=speed_chart(journey, playback.site.world, explanation.brakes),
        envelope=envelope_chart(journey, summary),
        timeline=timeline_chart(processes, summary),
    )
    story = "\n".join(f"{brake.time_s:.1f} s: {brake.sentence}" for brake in explanation.brakes)
    _write(folder / JUNIT_FILE, junit_xml(summary, story))
    _write(folder / REPORT_FILE, page)
    return folder / REPORT_FILE


def _read_summary(path: Path) -> Summary:
    try:
        summary = TypeAdapter(Summary).validate_json(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    except ValidationError as error:
        problem = error.errors()[0]
        place = ".".join(map(str, problem["loc"])) or "not a run's summary"
        raise InputError(f"{path}: {place}: {problem['msg']}") from error
    if summary.format > FORMAT:
        raise InputError(f"{path}: made by a later release, in a format unknown here")
    return summary


def _write(path: Path, text: str) -> None:
    """A reader sees the file whole, or not at all."""
    draft = path.with_name(f".{path.name}")
    try:
        draft.write_text(text, encoding="utf-8", errors="backslashreplace")
        draft.replace(path)
    except OSError as error:
        raise BenchError(f"{path}: cannot be written: {error.strerror}") from error
