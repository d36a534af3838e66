"""A campaign's folder. Each result is appended as it comes, so that a campaign can be resumed."""

import fcntl
import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, Final

from atp_bench.campaign.case import Recipe
from atp_bench.campaign.summary import JOURNAL_FILE
from atp_bench.campaign.trial import Failure, Result
from atp_bench.errors import InputError, cannot_write, refuse_later_format
from atp_bench.run.folder import check_unused

_FORMAT: Final = 2


class Journal:
    """The first line tells the recipe, and each other line is a run."""

    def __init__(self, file: BinaryIO, path: Path, recipe: Recipe) -> None:
        self._file = file
        self.results: dict[int, Result] = {}
        file.seek(0)
        *lines, cut_short = file.read().split(b"\n")
        if lines:
            refuse_later_format(path, _format_of(lines[0]), _FORMAT)
        file.truncate(file.tell() - len(cut_short))
        heading = _heading(recipe)
        if not lines:
            self._append(heading)
        elif lines[0] != json.dumps(heading).encode():
            raise InputError(
                f"{path}: is of a campaign with another line, duration or supervision, or other "
                "trains; give the same to resume it, or choose another folder"
            )
        for number, line in enumerate(lines[1:], start=2):
            try:
                result = _read_result(line)
            except (ValueError, TypeError) as error:
                raise InputError(f"{path}: line {number}: is not the result of a run") from error
            self.results[result.seed] = result

    def add(self, result: Result) -> None:
        self._append(result._asdict() | {"failure": result.failure and result.failure._asdict()})
        self.results[result.seed] = result

    def _append(self, content: object) -> None:
        self._file.write(json.dumps(content).encode() + b"\n")
        self._file.flush()


@contextmanager
def open_journal(folder: Path, recipe: Recipe) -> Iterator[Journal]:
    """The folder is new, empty, or that of the same campaign. Raises InputError."""
    path = folder / JOURNAL_FILE
    try:
        if not path.is_file():
            check_unused(folder)
        folder.mkdir(parents=True, exist_ok=True)
        file = path.open("a+b")
    except OSError as error:
        raise cannot_write(folder, error) from error
    with file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            raise InputError(f"{folder}: another campaign is running there") from error
        yield Journal(file, path, recipe)


def _heading(recipe: Recipe) -> dict[str, object]:
    line = recipe.line and hashlib.sha256(json.dumps(recipe.line).encode()).hexdigest()
    fleet = {"trains": recipe.trains, "headway_ms": recipe.headway_ms} if recipe.trains > 1 else {}
    return {
        "format": _FORMAT,
        "line": line,
        "faults_s": recipe.faults_ms / 1000,
        "supervision": recipe.supervision,
        **fleet,
    }


def _format_of(heading: bytes) -> object:
    try:
        return json.loads(heading)["format"]
    except (ValueError, TypeError, KeyError):
        return None


def _read_result(line: bytes) -> Result:
    result = Result(**json.loads(line))
    failure: object = result.failure
    return result._replace(failure=Failure(**failure) if isinstance(failure, dict) else None)
