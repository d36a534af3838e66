"""A run's page and junit.xml, from one pass over its recording."""

from pathlib import Path
from typing import Any

from atp_bench.explain.explainer import Explainer
from atp_bench.recording.playback import Playback
from atp_bench.report.journey import Journey
from atp_bench.report.junit import junit_xml, unfinished_junit_xml
from atp_bench.report.movements import Movements
from atp_bench.report.page import Report, render
from atp_bench.report.processes import Processes
from atp_bench.report.speed_chart import speed_chart
from atp_bench.report.time_charts import envelope_chart, timeline_chart
from atp_bench.report.traffic_chart import traffic_chart
from atp_bench.run.summary import Summary
from atp_bench.run.wording import about, no_verdict
from net.topology import train_name


def run_report(folder: Path, summary: Summary | None) -> Report:
    """Without a summary it shows what was recorded, and judges nothing."""
    playback = Playback(folder)
    world, shown = playback.site.world, _train_to_show(summary)
    explainer, journey, processes = Explainer(playback), Journey(playback, shown), Processes(shown)
    movements = Movements(world, explainer)
    playback.play([explainer, journey, processes, movements])
    extent = playback.extent
    end_s = extent.end_s if summary is None or extent.cut else summary.simulated_s
    processes.finish(round(end_s * 1000))
    explanation = explainer.conclude()
    violations = summary.violations if summary else []
    own = [each for each in violations if each.train in ("", train_name(shown))]
    recorded: dict[str, Any] = {
        "explanation": explanation,
        "processes": processes,
        "diagnoses": (summary or explainer.ledger).diagnoses,
        "shown": train_name(shown),
        "traffic": traffic_chart(movements, world, explanation, violations, end_s),
        "speed": speed_chart(journey, world, explanation),
        "under_etcs": journey.under_etcs,
        "envelope": envelope_chart(journey, end_s),
        "timeline": timeline_chart(processes, journey, own, end_s),
    }
    story = [
        f"{brake.time_s:.1f} s: {about(brake.train, world.trains, brake.sentence)}"
        for brake in explanation.brakes
    ]
    if summary is None:
        name, notice = folder.resolve().name, no_verdict(extent)
        page = render(
            "unfinished.html", name=name, project=playback.site.name, notice=notice, **recorded
        )
        return Report(page, unfinished_junit_xml(name, notice, story), notice)
    page = render("run.html", summary=summary, notice=extent.notice, **recorded)
    return Report(page, junit_xml(summary, [extent.notice, *story]), extent.notice)


def _train_to_show(summary: Summary | None) -> int:
    """In the charts of one train: that of the first violation, or brake, or else the first."""
    if summary is None:
        return 1
    numbers = {each.name: number for number, each in enumerate(summary.trains, start=1)}
    names = [each.train for each in summary.violations]
    names += [each.train for each in summary.emergency_brakes]
    return next((numbers[name] for name in names if name in numbers), 1)
