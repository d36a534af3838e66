"""Writes a run's report.html and junit.xml, from one pass over its recording."""

from pathlib import Path
from typing import Final

from atp_bench.errors import BenchError
from atp_bench.explain.explainer import Explainer
from atp_bench.recording.playback import Playback
from atp_bench.report.journey import Journey
from atp_bench.report.junit import junit_xml, unexpected_violations
from atp_bench.report.page import render
from atp_bench.report.processes import Processes
from atp_bench.report.speed_chart import speed_chart
from atp_bench.report.time_charts import envelope_chart, timeline_chart
from atp_bench.run.stored_summary import read_summary

REPORT_FILE: Final = "report.html"
JUNIT_FILE: Final = "junit.xml"


def write_report(folder: Path) -> Path:
    """Gives the page's path. Raises InputError or BenchError."""
    summary = read_summary(folder)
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


def _write(path: Path, text: str) -> None:
    """A reader sees the file whole, or not at all."""
    draft = path.with_name(f".{path.name}")
    try:
        draft.write_text(text, encoding="utf-8", errors="backslashreplace")
        draft.replace(path)
    except OSError as error:
        raise BenchError(f"{path}: cannot be written: {error.strerror}") from error
