"""A campaign's page and junit.xml, from its summary and its shrunk scenarios."""

from pathlib import Path
from typing import Final, NamedTuple

from atp_bench.campaign.summary import (
    RECORDED_RUN,
    SCENARIO_FILE,
    CampaignSummary,
    FailedRun,
    failure_folder,
)
from atp_bench.report.junit import campaign_junit_xml
from atp_bench.report.page import REPORT_FILE, Report, render
from atp_bench.text_files import read_text

_MOST_FAILURES: Final = 100


class _Exhibit(NamedTuple):
    failure: FailedRun
    scenario: str | None
    """The text of the shrunk one."""
    run_report: str | None
    """A link, relative to the page."""


def campaign_report(folder: Path, summary: CampaignSummary) -> Report:
    exhibits = [_exhibit(folder, each) for each in summary.shrunk_first()[:_MOST_FAILURES]]
    page = render("campaign.html", summary=summary, exhibits=exhibits)
    return Report(page, campaign_junit_xml(summary))


def _exhibit(folder: Path, failure: FailedRun) -> _Exhibit:
    """A scenario that has been moved away, to be kept as a test, is left out."""
    scenario = folder / failure_folder(failure.seed) / SCENARIO_FILE
    link = failure_folder(failure.seed) / RECORDED_RUN / REPORT_FILE
    return _Exhibit(
        failure,
        read_text(scenario).strip() if scenario.exists() else None,
        link.as_posix() if (folder / link).exists() else None,
    )
