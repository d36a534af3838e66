"""A recording of bounded size, which gives up its least interesting minutes first."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path
from typing import Final

from atp_bench.recording.layout import SampleLayout
from atp_bench.recording.mcap_file import EARLIER_FOLDER, RECORDING_FILE, Recorder

SEGMENT_MS: Final = 60_000
WINDOW_MS: Final = 30_000
"""What is kept before an incident, and after it."""


class Interest(IntEnum):
    QUIET = 0
    INCIDENT = 1
    VIOLATION = 2


@dataclass(slots=True)
class _Segment:
    from_ms: int
    to_ms: int
    interest: Interest = Interest.QUIET
    size_bytes: int = 0

    @property
    def worth(self) -> tuple[int, int]:
        """Later minutes are worth more, but the first violation may explain all the others."""
        is_violation = self.interest is Interest.VIOLATION
        return self.interest, -self.from_ms if is_violation else self.from_ms


class RollingRecorder(Recorder):
    """The open segment is the usual file. It and the one before are kept whatever the budget."""

    def __init__(
        self, folder: Path, layouts: Mapping[str, SampleLayout], budget_bytes: int
    ) -> None:
        super().__init__(folder, layouts)
        self._budget_bytes = budget_bytes
        self._segments = [_Segment(0, SEGMENT_MS)]
        self._marked_until_ms: dict[Interest, int] = {}

    def mark(self, time_ms: int, interest: Interest) -> None:
        until_ms = time_ms + WINDOW_MS
        self._marked_until_ms[interest] = max(until_ms, self._marked_until_ms.get(interest, 0))
        for segment in self._segments:
            if segment.from_ms < until_ms and time_ms - WINDOW_MS < segment.to_ms:
                segment.interest = max(segment.interest, interest)

    def roll(self, now_ms: int) -> None:
        """Starts a new segment, if one is due."""
        ending = self._segments[-1]
        if now_ms < ending.to_ms:
            return
        self.close()
        (self._folder / EARLIER_FOLDER).mkdir(exist_ok=True)
        ended = (self._folder / RECORDING_FILE).replace(self._path_of(ending))
        self._open()
        ending.size_bytes = ended.stat().st_size
        marks = (each for each, until_ms in self._marked_until_ms.items() if until_ms > now_ms)
        self._segments.append(
            _Segment(now_ms, now_ms + SEGMENT_MS, max(marks, default=Interest.QUIET))
        )
        self._make_room(ending.size_bytes)

    def kept_s(self, now_ms: int) -> list[tuple[float, float]]:
        """The stretches of the run that are still recorded."""
        kept: list[tuple[float, float]] = []
        for segment in self._segments:
            from_s, to_s = segment.from_ms / 1000, min(segment.to_ms, now_ms) / 1000
            if kept and kept[-1][1] == from_s:
                from_s = kept.pop()[0]
            kept.append((from_s, to_s))
        return kept

    def _make_room(self, room_bytes: int) -> None:
        excess_bytes = sum(each.size_bytes for each in self._segments) - self._budget_bytes
        for segment in sorted(self._segments[:-2], key=lambda each: each.worth):
            if excess_bytes + room_bytes <= 0:
                return
            self._path_of(segment).unlink(missing_ok=True)
            self._segments.remove(segment)
            excess_bytes -= segment.size_bytes

    def _path_of(self, segment: _Segment) -> Path:
        return self._folder / EARLIER_FOLDER / f"{segment.from_ms // 1000:09}.mcap"
