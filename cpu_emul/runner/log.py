"""A node's log: a JSON object a line, stamped with the run's time."""

from pathlib import Path

import structlog


class NodeLog:
    """It appends, so that a restarted node goes on in the same file."""

    def __init__(self, folder: Path, name: str, time_ms: int) -> None:
        self.time_ms = time_ms
        self._file = (folder / f"{name}.jsonl").open("a", encoding="utf-8")
        self._logger = structlog.wrap_logger(
            structlog.WriteLogger(self._file),
            processors=[structlog.processors.JSONRenderer()],
            wrapper_class=structlog.make_filtering_bound_logger(0),
        ).bind(node=name)

    def __call__(self, event: str, /, **fields: object) -> None:
        self._logger.info(event, **{"time_s": self.time_ms / 1000, **fields})

    def close(self) -> None:
        self._file.close()
