"""Reads the summary.json of a run folder."""

import json
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from atp_bench.errors import InputError, refuse_later_format
from atp_bench.run.folder import SUMMARY_FILE
from atp_bench.run.summary import FORMAT, Summary


def read_summary(folder: Path) -> Summary:
    """A key that the file predates takes its default. Raises InputError."""
    path = folder / SUMMARY_FILE
    try:
        content = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not a run's summary: {error}") from error
    if isinstance(content, dict):
        refuse_later_format(path, content.get("format"), FORMAT)
    try:
        return TypeAdapter(Summary).validate_python(content)
    except ValidationError as error:
        problem = error.errors()[0]
        place = ".".join(map(str, problem["loc"])) or "not a run's summary"
        raise InputError(f"{path}: {place}: {problem['msg']}") from error
