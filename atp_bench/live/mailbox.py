"""The channel to a run in progress: a folder in the run's own, which only its owner may enter.

A question and its answer are each a JSON file. Unlike a socket, this has no limit on the length of
its path, and it reaches through a container's volume. The run holds a lock for as long as it lives.
"""

import fcntl
import json
import os
import shutil
import time
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any, Final

from atp_bench.errors import BenchError, InputError

MAILBOX: Final = "control"
_LOCK: Final = "lock"
_QUESTION: Final = ".question"
_TAKEN: Final = ".taken"
_ANSWER: Final = ".answer"
_LOOK_EVERY_S: Final = 0.02
PATIENCE_S: Final = 60.0


class Mailbox:
    """The run's end."""

    def __init__(self, run_folder: Path) -> None:
        self._folder = run_folder.absolute() / MAILBOX
        self._folder.mkdir(mode=0o700)
        self._lock = (self._folder / _LOCK).open("wb")
        fcntl.flock(self._lock, fcntl.LOCK_EX)

    def serve(self, answer: Callable[[Any], Any]) -> None:
        """Answers what has been asked, oldest first. A question that is not JSON reads as None."""
        for path in sorted(self._folder.glob(f"*{_QUESTION}")):
            try:
                taken = path.rename(path.with_suffix(_TAKEN))
            except FileNotFoundError:
                continue  # The asker has just withdrawn it.
            try:
                question = json.loads(taken.read_bytes())
            except ValueError:
                question = None
            taken.unlink()
            _post(path.with_suffix(_ANSWER), answer(question))

    def close(self) -> None:
        # An answer from the last cycle is left for a moment, for its asker to fetch.
        if any(self._folder.glob(f"*{_ANSWER}")):
            time.sleep(10 * _LOOK_EVERY_S)
        shutil.rmtree(self._folder, ignore_errors=True)
        self._lock.close()


def is_in_progress(run_folder: Path) -> bool:
    """Raises PermissionError for another user's run."""
    try:
        with (run_folder / MAILBOX / _LOCK).open("rb") as lock:
            fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    except (FileNotFoundError, NotADirectoryError):
        return False
    return False


def ask(run_folder: Path, question: Any, patience_s: float = PATIENCE_S) -> Any:
    """A question that is given up on is withdrawn, so that it cannot act later."""
    path = run_folder / MAILBOX / f"{time.time_ns()}-{uuid.uuid4().hex}{_QUESTION}"
    try:
        if not is_in_progress(run_folder):
            raise InputError(f"{run_folder}: no run is in progress there")
        _post(path, question)
        try:
            return _await(path.with_suffix(_ANSWER), run_folder, patience_s)
        finally:
            path.unlink(missing_ok=True)
    except PermissionError as error:
        raise InputError(f"{run_folder}: only the run's owner may see or disturb it") from error
    except OSError as error:
        raise BenchError(f"{run_folder}: {error.strerror}") from error


def _await(path: Path, run_folder: Path, patience_s: float) -> Any:
    deadline_s = time.monotonic() + patience_s
    while not path.exists():
        if not is_in_progress(run_folder):
            raise BenchError(f"{run_folder}: the run ended before it answered")
        if time.monotonic() > deadline_s:
            raise BenchError(f"{run_folder}: no answer in {patience_s:g} s; is the run paused?")
        time.sleep(_LOOK_EVERY_S)
    answer = json.loads(path.read_bytes())
    path.unlink(missing_ok=True)
    return answer


def _post(path: Path, content: Any) -> None:
    """The other end sees it whole or not at all, and can read it even if root wrote it."""
    draft = path.with_name(f"{path.name}.draft")
    with draft.open("w", encoding="utf-8") as file:
        os.fchmod(file.fileno(), 0o644)
        json.dump(content, file)
    draft.replace(path)
