"""Stays with a run for its page: keeps the log, publishes views, and sets the pace."""

import time
from collections.abc import Callable, Mapping
from math import inf
from pathlib import Path
from typing import Final

from atp_bench.errors import BenchError, InputError
from atp_bench.live.mailbox import ask
from atp_bench.recording.layout import SampleLayout
from atp_bench.recording.mcap_file import Event, Recorder
from atp_bench.run.attendant import Attendant
from atp_bench.run.mode import Mode
from atp_bench.run.plan import Plan
from atp_bench.run.run import Run
from atp_bench.run.summary import Summary
from atp_bench.watch.feed import Feed, Json
from atp_bench.watch.log import Log
from atp_bench.watch.pace import Pacer
from atp_bench.watch.view import Viewer, result_view

_VIEW_EVERY_S: Final = 0.07
"""Each cycle at the pace of real time, and no more often at a faster one."""
_UNWATCHED_EVERY_S: Final = 2.0


class _LoggedRecorder(Recorder):
    def __init__(self, folder: Path, layouts: Mapping[str, SampleLayout], log: Log) -> None:
        super().__init__(folder, layouts)
        self._log = log

    def event(self, time_ms: int, kind: str, text: str) -> None:
        super().event(time_ms, kind, text)
        self._log.note(Event(time_ms, kind, text))


class Watcher(Attendant):
    """It only reads the run. The page's actions go through the mailbox, as `atp fault`'s do."""

    _viewer: Viewer

    def __init__(self, announce: Callable[[], None]) -> None:
        """`announce` is called once the input has proved good."""
        self.feed = Feed()
        self.pacer = Pacer()
        self.train = 1
        """The one that the page has asked for."""
        self.announce = announce
        self._log = Log()
        self._run: Run | None = None
        self._published_s = -inf

    def prepare(self, plan: Plan) -> None:
        self._viewer = Viewer(plan)
        self.announce()

    def open_recorder(self, plan: Plan, folder: Path) -> Recorder:
        return _LoggedRecorder(folder, plan.layouts, self._log)

    def attend(self, run: Run) -> None:
        self._run = run
        self._log.catch_up(run)
        every_s = _VIEW_EVERY_S if self.feed.followers else _UNWATCHED_EVERY_S
        if time.monotonic() - self._published_s >= every_s:
            self._publish(run, None)
        if run.plan.mode is not Mode.REALTIME:
            self.pacer.await_cycle_end()

    def conclude(self, summary: Summary) -> Summary:
        if self._run is not None:
            self._log.catch_up(self._run)
            self._publish(self._run, result_view(summary))
        return summary

    def act(self, action: str) -> Json:
        """For the server's threads. It waits for the run's answer, which may hold an `error`."""
        if self._run is None:
            return {"error": "the run has not started yet"}
        try:
            return dict(ask(self._run.folder.path, {"ask": "fault", "action": action}))
        except (InputError, BenchError) as error:
            return {"error": str(error)}

    def _publish(self, run: Run, result: Json | None) -> None:
        self._published_s = time.monotonic()
        own = {
            "pace": None if run.plan.mode is Mode.REALTIME else self.pacer.pace,
            "log": [entry._asdict() for entry in self._log.entries],
            "result": result,
        }
        self.feed.publish(self._viewer.view(run, self.train) | own)
