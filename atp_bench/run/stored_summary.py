"""Reads the summary.json of a run, a soak or a campaign."""

import json
import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from pydantic import TypeAdapter, ValidationError

from atp_bench.errors import InputError, cannot_read, refuse_later_format
from atp_bench.recording.mcap_file import EARLIER_FOLDER, RECORDING_FILE
from atp_bench.run.folder import SUMMARY_FILE
from atp_bench.run.summary import FORMAT, Summary, expectation_of

T = TypeVar("T")


class StoredSummary:
    """Raises InputError."""

    def __init__(self, folder: Path) -> None:
        self._path = path = folder / SUMMARY_FILE
        try:
            self._content = json.loads(path.read_bytes())
        except OSError as error:
            raise cannot_read(path, error) from error
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path}: not a run's summary: {error}") from error

    def has(self, key: str) -> bool:
        return isinstance(self._content, dict) and key in self._content

    def read(self, kind: type[T], latest_format: int) -> T:
        """A key that the file predates takes its default."""
        if self.has("format"):
            refuse_later_format(self._path, self._content["format"], latest_format)
        try:
            summary = TypeAdapter(kind).validate_python(self._content)
        except ValidationError as error:
            problem = error.errors()[0]
            place = ".".join(map(str, problem["loc"])) or "not a run's summary"
            raise InputError(f"{self._path}: {place}: {problem['msg']}") from error
        if isinstance(summary, Summary):
            _mark_expected_violations(summary)
        return summary


def _mark_expected_violations(summary: Summary) -> None:
    """A file that predates the key `expected` tells them by its verdict and its checks."""
    checked = {check.what for check in summary.expectations}
    all_expected = summary.verdict in ("pass", "interrupted")
    summary.violations = [
        replace(breach, expected=True)
        if all_expected or expectation_of(breach.invariant) in checked
        else breach
        for breach in summary.violations
    ]


def is_unfinished(folder: Path, traces: Iterable[str] = (RECORDING_FILE, EARLIER_FOLDER)) -> bool:
    """Whether a bench has left one of those files there, but no summary."""
    has_begun = any(os.path.lexists(folder / name) for name in traces)
    return has_begun and not os.path.lexists(folder / SUMMARY_FILE)


def read_summary(folder: Path) -> Summary:
    """Raises InputError."""
    return StoredSummary(folder).read(Summary, FORMAT)
