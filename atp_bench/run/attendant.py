"""Whoever stays with a run beside its scenario."""

from pathlib import Path

from atp_bench.recording.mcap_file import Recorder
from atp_bench.run.plan import Plan
from atp_bench.run.run import Run
from atp_bench.run.summary import Summary


class Attendant:
    """This one does nothing of its own. Its methods are called in this order."""

    def prepare(self, plan: Plan) -> None:
        """Before anything is written. Raises InputError."""

    def open_recorder(self, plan: Plan, folder: Path) -> Recorder:
        return Recorder(folder, plan.layouts)

    def attend(self, run: Run) -> None:
        """After each cycle."""

    def conclude(self, summary: Summary) -> Summary:
        return summary
