"""A run in `sim` that its caller advances, and that is judged but not recorded."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from atp_bench.recording.mcap_file import Recorder
from atp_bench.run.folder import RunFolder
from atp_bench.run.plan import planned
from atp_bench.run.run import Run
from atp_bench.run.sim_crew import SimCrew
from atp_bench.run.virtual import VirtualStage
from atp_bench.scenario.scenario import Scenario
from cpu_emul.sample import Sample


class _NoRecorder(Recorder):
    """A run in virtual time can be played again, so only one that fails is worth recording."""

    def __init__(self) -> None:
        pass

    def sample(self, node: str, sample: Sample) -> None:
        pass

    def event(self, time_ms: int, kind: str, text: str) -> None:
        pass

    def end_cycle(self) -> None:
        pass


@contextmanager
def unrecorded_run(scenario: Scenario) -> Iterator[Run]:
    """It leaves nothing behind."""
    with TemporaryDirectory(prefix="atp-trial-") as scratch, planned(scenario) as plan:
        folder = RunFolder(Path(scratch), scenario.name)
        folder.copy_build(plan.build)
        with closing(SimCrew(folder.for_nodes, plan.options, plan.signals.tested_nodes)) as crew:
            yield Run(plan, folder, VirtualStage(crew), _NoRecorder())
