"""The run folder: where everything that a run leaves behind goes."""

import json
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any, Final

from atp_bench.errors import InputError, cannot_write
from cpu_emul.runner.folders import Folders

SUMMARY_FILE: Final = "summary.json"
NODES_FILE: Final = "nodes.json"
DEFAULT_PARENT: Final = Path("runs")


def check_unused(path: Path) -> None:
    try:
        if path.exists() and (not path.is_dir() or any(path.iterdir())):
            raise InputError(f"{path}: is not an empty folder, and a run overwrites nothing")
    except OSError as error:
        raise InputError(f"{path}: cannot be used: {error.strerror}") from error


class RunFolder:
    def __init__(self, path: Path | None, name: str) -> None:
        """Claims `path`, or else a new folder under runs/ that is named after the scenario."""
        try:
            self.path = _claim(path) if path else _claim_new(name)
        except OSError as error:
            raise cannot_write(path or DEFAULT_PARENT, error) from error
        self.for_nodes = Folders(build=self.path / "build", logs=self.path / "logs")

    def copy_build(self, build: Path) -> None:
        """Unlike `shutil.copytree`, it lets the first error through as it is."""
        for source in build.rglob("*"):
            if source.is_file():
                copy = self.for_nodes.build / source.relative_to(build)
                copy.parent.mkdir(parents=True, exist_ok=True)
                copy.write_bytes(source.read_bytes())

    def write_json(self, name: str, content: Any) -> None:
        """A reader sees the file whole, or not at all."""
        path = self.path / name
        draft = path.with_name(f".{path.name}")
        draft.write_text(json.dumps(content, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
        draft.replace(path)


def _claim(path: Path) -> Path:
    check_unused(path)
    path.mkdir(parents=True, exist_ok=True)
    (path / "logs").mkdir()  # Of two runs that found the folder empty, only one gets past this.
    return path


def _claim_new(name: str) -> Path:
    stem = f"{datetime.now():%Y%m%d-%H%M%S}-{name}"
    DEFAULT_PARENT.mkdir(exist_ok=True)
    attempts = count(2)
    path = DEFAULT_PARENT / stem
    while True:
        try:
            path.mkdir()
        except FileExistsError:
            path = DEFAULT_PARENT / f"{stem}-{next(attempts)}"
        else:
            return _claim(path)
