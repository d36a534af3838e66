"""Where a node finds its data, and where it leaves its log."""

from pathlib import Path
from typing import NamedTuple


class Folders(NamedTuple):
    build: Path
    logs: Path
