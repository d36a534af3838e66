"""Finds the user's runs in progress: those under runs/, and those announced from elsewhere."""

import os
import stat
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from atp_bench.errors import InputError
from atp_bench.live.mailbox import MAILBOX, is_in_progress
from atp_bench.run.folder import DEFAULT_PARENT


@contextmanager
def announced(run_folder: Path) -> Iterator[None]:
    """Where there is no private place to announce it, a run is still found by `--run`."""
    board = _board()
    if board is None:
        yield
        return
    notice = board / uuid.uuid4().hex
    notice.symlink_to(run_folder.resolve())
    try:
        yield
    finally:
        notice.unlink(missing_ok=True)


def the_run_in_progress() -> Path:
    """Raises InputError unless there is just one."""
    found = sorted(_runs_in_progress())
    if not found:
        raise InputError("no run of yours is in progress; if one is, name its folder with --run")
    if len(found) > 1:
        choices = "".join(f"\n  --run {folder}" for folder in found)
        raise InputError(f"{len(found)} runs are in progress; choose one:{choices}")
    return found[0]


def _runs_in_progress() -> set[Path]:
    board = _board()
    notices = list(board.iterdir()) if board else []
    nearby = [mailbox.parent for mailbox in DEFAULT_PARENT.glob(f"*/{MAILBOX}")]
    found = set()
    for folder in (*notices, *nearby):
        with suppress(PermissionError):
            if is_in_progress(folder):
                found.add(folder.resolve())
            elif folder in notices:
                folder.unlink(missing_ok=True)  # Its bench was killed.
    return found


def _board() -> Path | None:
    """The user's folder of notices, unless somebody else has made it or could write to it."""
    board = Path(tempfile.gettempdir(), f"atp-runs-{os.getuid()}")
    try:
        board.mkdir(mode=0o700, exist_ok=True)
        found = board.lstat()
    except OSError:
        return None
    private = found.st_uid == os.getuid() and not found.st_mode & (stat.S_IRWXG | stat.S_IRWXO)
    return board if private and stat.S_ISDIR(found.st_mode) else None
