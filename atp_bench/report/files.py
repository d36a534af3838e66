"""Writes report.html and junit.xml in the folder of a run, a soak or a campaign."""

from pathlib import Path
from typing import Final

from atp_bench.campaign import summary as campaigns
from atp_bench.errors import BenchError
from atp_bench.report.campaign_report import campaign_report
from atp_bench.report.page import REPORT_FILE, Report
from atp_bench.report.run_report import run_report
from atp_bench.report.soak_report import soak_report
from atp_bench.run.stored_summary import StoredSummary
from atp_bench.run.summary import FORMAT, Summary
from atp_bench.soak.figures import SoakSummary

JUNIT_FILE: Final = "junit.xml"


def write_report(folder: Path) -> Path:
    """Gives the page's path. Raises InputError or BenchError."""
    report = _report_of(folder)
    _write(folder / JUNIT_FILE, report.junit)
    _write(folder / REPORT_FILE, report.page)
    return folder / REPORT_FILE


def _report_of(folder: Path) -> Report:
    stored = StoredSummary(folder)
    if stored.has("runs"):
        return campaign_report(folder, stored.read(campaigns.CampaignSummary, campaigns.FORMAT))
    if stored.has("soak"):
        return soak_report(folder, stored.read(SoakSummary, FORMAT))
    return run_report(folder, stored.read(Summary, FORMAT))


def _write(path: Path, text: str) -> None:
    """A reader sees the file whole, or not at all."""
    draft = path.with_name(f".{path.name}")
    try:
        draft.write_text(text, encoding="utf-8", errors="backslashreplace")
        draft.replace(path)
    except OSError as error:
        raise BenchError(f"{path}: cannot be written: {error.strerror}") from error
