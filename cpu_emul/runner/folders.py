"""Where a node finds its data, and where it leaves its log."""

from pathlib import Path

from net.records import Record


class Folders(Record):
    build: Path
    logs: Path
