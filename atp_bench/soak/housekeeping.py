"""Bounds what a run would otherwise keep for ever: its lists, and its nodes' logs."""

import os
import shutil
from pathlib import Path
from typing import Final, Generic, TypeVar

T = TypeVar("T")
LATEST_ENTRIES: Final = 1000
MOST_LOG_BYTES: Final = 2_000_000


class Tail(Generic[T]):
    """Follows a list that another appends to, and keeps it from growing."""

    def __init__(self) -> None:
        self.count = 0
        self._seen = 0

    def news(self, entries: list[T]) -> list[T]:
        news = entries[self._seen :]
        self.count += len(news)
        if len(entries) >= 2 * LATEST_ENTRIES:
            del entries[:-LATEST_ENTRIES]
        self._seen = len(entries)
        return news


def rotate_logs(folder: Path) -> None:
    """A node keeps its log open and appends, so the file is copied and emptied, not renamed."""
    for log in folder.glob("*.jsonl"):
        if log.stat().st_size > MOST_LOG_BYTES:
            shutil.copyfile(log, log.with_suffix(".jsonl.1"))
            os.truncate(log, 0)
