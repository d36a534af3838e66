"""A run's page and junit.xml, from one pass over its recording."""

from pathlib import Path
from typing import Any

from atp_bench.explain.explainer import Explainer
from atp_bench.recording.playback import Playback
from atp_bench.report.journey import Journey
from atp_bench.report.junit import junit_xml, unfinished_junit_xml
from atp_bench.report.page import Report, render
from atp_bench.report.processes import Processes
from atp_bench.report.speed_chart import speed_chart
from atp_bench.report.time_charts import envelope_chart, timeline_chart
from atp_bench.run.summary import Summary
from atp_bench.run.wording import no_verdict


def run_report(folder: Path, summary: Summary | None) -> Report:
    """Without a summary it shows what was recorded, and judges nothing."""
    playback = Playback(folder)
    explainer, journey, processes = Explainer(playback), Journey(playback), Processes()
    playback.play([explainer, journey, processes])
    extent = playback.extent
    end_s = extent.end_s if summary is None or extent.cut else summary.simulated_s
    processes.finish(round(end_s * 1000))
    explanation = explainer.conclude()
    recorded: dict[str, Any] = {
        "explanation": explanation,
        "processes": processes,
        "diagnoses": (summary or explainer.account).diagnoses,
        "speed": speed_chart(journey, playback.site.world, explanation),
        "under_etcs": journey.under_etcs,
        "envelope": envelope_chart(journey, end_s),
        "timeline": timeline_chart(
            processes, journey, summary.violations if summary else [], end_s
        ),
    }
    story = [f"{brake.time_s:.1f} s: {brake.sentence}" for brake in explanation.brakes]
    if summary is None:
        name, notice = folder.resolve().name, no_verdict(extent)
        page = render(
            "unfinished.html", name=name, project=playback.site.name, notice=notice, **recorded
        )
        return Report(page, unfinished_junit_xml(name, notice, story), notice)
    page = render("run.html", summary=summary, notice=extent.notice, **recorded)
    return Report(page, junit_xml(summary, [extent.notice, *story]), extent.notice)
