"""A soak's page and junit.xml. Its figures cover all of it, and its recording only a part."""

from pathlib import Path
from typing import Final

from atp_bench.explain.explainer import explain_run
from atp_bench.report.junit import junit_xml
from atp_bench.report.page import Report, render
from atp_bench.report.soak_charts import files_chart, memory_chart, service_chart, timing_chart
from atp_bench.soak.figures import SoakSummary

_MOST_BRAKES: Final = 50


def soak_report(folder: Path, summary: SoakSummary) -> Report:
    explanation = explain_run(folder)
    notice = explanation.recording.notice
    stories = {(story.train, story.time_s): story for story in explanation.brakes}
    latest = reversed(summary.emergency_brakes[-_MOST_BRAKES:])
    brakes = [(brake, stories.get((brake.train, brake.time_s))) for brake in latest]
    page = render(
        "soak.html",
        summary=summary,
        notice=notice,
        brakes=brakes,
        service=service_chart(summary),
        timing=timing_chart(summary),
        memory=memory_chart(summary),
        files=files_chart(summary),
    )
    told = [f"{story.time_s:.1f} s: {story.sentence}" for _, story in brakes if story]
    return Report(page, junit_xml(summary, [notice, *told]), notice)
