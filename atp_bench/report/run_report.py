"""A run's page and junit.xml, from one pass over its recording."""

from pathlib import Path

from atp_bench.explain.explainer import Explainer
from atp_bench.recording.playback import Playback
from atp_bench.report.journey import Journey
from atp_bench.report.junit import junit_xml
from atp_bench.report.page import Report, render
from atp_bench.report.processes import Processes
from atp_bench.report.speed_chart import speed_chart
from atp_bench.report.time_charts import envelope_chart, timeline_chart
from atp_bench.run.summary import Summary


def run_report(folder: Path, summary: Summary) -> Report:
    playback = Playback(folder)
    explainer, journey, processes = Explainer(playback), Journey(playback), Processes()
    playback.play([explainer, journey, processes])
    processes.finish(round(summary.simulated_s * 1000))
    explanation = explainer.conclude()
    page = render(
        "run.html",
        summary=summary,
        explanation=explanation,
        processes=processes,
        speed=speed_chart(journey, playback.site.world, explanation),
        under_etcs=journey.under_etcs,
        envelope=envelope_chart(journey, summary),
        timeline=timeline_chart(processes, journey, summary),
    )
    story = "\n".join(f"{brake.time_s:.1f} s: {brake.sentence}" for brake in explanation.brakes)
    return Report(page, junit_xml(summary, story))
