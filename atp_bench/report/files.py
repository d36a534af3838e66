"""Writes report.html and junit.xml in the folder of a run, a soak or a campaign."""

from collections.abc import Callable
from pathlib import Path
from typing import Final

from atp_bench.campaign import summary as campaigns
from atp_bench.errors import BenchError, InputError
from atp_bench.report.campaign_report import campaign_report
from atp_bench.report.page import REPORT_FILE, Report
from atp_bench.report.run_report import run_report
from atp_bench.report.soak_report import soak_report
from atp_bench.run.stored_summary import StoredSummary, is_unfinished
from atp_bench.run.summary import FORMAT, Summary
from atp_bench.soak.figures import SoakSummary

JUNIT_FILE: Final = "junit.xml"


def write_report(folder: Path, warn: Callable[[str], None] = lambda notice: None) -> Path:
    """Gives the page's path, and warns of what the folder lacks.

    Raises InputError or BenchError.
    """
    report = _report_of(folder)
    _write(folder / JUNIT_FILE, report.junit)
    _write(folder / REPORT_FILE, report.page)
    warn(report.notice)
    return folder / REPORT_FILE


def _report_of(folder: Path) -> Report:
    if is_unfinished(folder):
        return run_report(folder, None)
    if is_unfinished(folder, [campaigns.JOURNAL_FILE]):
        raise InputError(
            f"{folder}: this campaign has not ended; to resume it and get its report, "
            "give the same command with this folder as --out"
        )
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
