"""Reads the summary.json of a run, a soak or a campaign."""

import json
from pathlib import Path
from typing import TypeVar

from pydantic import TypeAdapter, ValidationError

from atp_bench.errors import InputError, cannot_read, refuse_later_format
from atp_bench.run.folder import SUMMARY_FILE
from atp_bench.run.summary import FORMAT, Summary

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
            return TypeAdapter(kind).validate_python(self._content)
        except ValidationError as error:
            problem = error.errors()[0]
            place = ".".join(map(str, problem["loc"])) or "not a run's summary"
            raise InputError(f"{self._path}: {place}: {problem['msg']}") from error


def read_summary(folder: Path) -> Summary:
    """Raises InputError."""
    return StoredSummary(folder).read(Summary, FORMAT)
