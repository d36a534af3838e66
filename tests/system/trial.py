"""A `sim` run that a test drives cycle by cycle, and forks to try many faults from one moment."""

import gc
import multiprocessing
import traceback
from contextlib import closing, contextmanager
from shutil import copytree

from atp_bench.run.folder import RunFolder
from atp_bench.run.plan import planned
from atp_bench.run.run import Run
from atp_bench.run.sim_crew import SimCrew
from atp_bench.run.verdict import summarize
from atp_bench.run.virtual import VirtualStage
from atp_bench.scenario.conditions import Condition
from atp_bench.scenario.file import plain_scenario
from net.topology import NODES

UNDER_WAY = "train.automatic and train.speed_kmh > 25"
_HUNG_S = 300


class BranchError(Exception):
    """Holds the traceback of what a forked copy raised."""


class TappedCrew(SimCrew):
    """Each node is handed what `tap(node, frames)` makes of the frames that arrive for it."""

    tap = None

    def step(self, now_ms, calls):
        if self.tap is None:
            return super().step(now_ms, calls)
        return {
            name: self._hosts[name].step(
                now_ms, self.tap(name, self._transports[name].take(senders))
            )
            for name, senders in calls.items()
        }


class NoRecording:
    def __getattr__(self, name):
        return lambda *_, **__: None


class Trial:
    def __init__(self, plan, folder, crew):
        self.crew = crew
        self.run = Run(plan, folder, VirtualStage(crew), NoRecording())
        self._plan = plan
        self._build = folder.for_nodes.build

    @property
    def time_ms(self):
        return self.run.time_ms

    def do(self, action):
        self.run.perform(self._plan.parse_action(action))

    def read(self, signal):
        return self._plan.signals.reader(signal)()

    def rejected_frames(self):
        return {node: self.read(f"{node}.rejected_frames") for node in NODES}

    def run_for(self, duration_ms):
        end_ms = self.time_ms + duration_ms
        while self.time_ms < end_ms:
            self.run.advance()

    def run_until(self, condition, patience_ms=120_000):
        """Gives the time that it took."""
        wanted, start_ms = Condition(condition, "the test", self._plan.signals.signal), self.time_ms
        while not wanted.holds():
            if self.time_ms - start_ms >= patience_ms:
                raise TimeoutError(f"{condition} never held: {wanted.readings()}")
            self.run.advance()
        return self.time_ms - start_ms

    def summary(self):
        """Ends the run."""
        return summarize(self.run, 0.0, interrupted=False)

    def branch(self, play, *arguments):
        """The result of `play(self, *arguments)` in a forked copy. Raises BranchError.

        This run stays as it is, and so do the nodes' stores, which the copy shares.
        """
        stores = {path: path.read_bytes() for path in self._build.glob("*/MEMORY.BIN")}
        context = multiprocessing.get_context("fork")
        result, outlet = context.Pipe(duplex=False)
        copy = context.Process(target=self._play, args=(outlet, play, arguments))
        copy.start()
        outlet.close()
        try:
            outcome = result.recv() if result.poll(_HUNG_S) else BranchError(f"{arguments} hung")
        finally:
            copy.kill()
            copy.join()
            for path in self._build.glob("*/MEMORY.BIN"):
                path.write_bytes(stores.get(path, b""))
        if isinstance(outcome, BranchError):
            raise outcome
        return outcome

    def _play(self, outlet, play, arguments):
        gc.freeze()  # Or a collection would touch, and so copy, every page.
        try:
            outlet.send(play(self, *arguments))
        except Exception:
            outlet.send(BranchError(f"{arguments}: {traceback.format_exc()}"))


@contextmanager
def trial_in(out, outside=frozenset(), **overrides):
    with planned(plain_scenario()._replace(mode="sim", **overrides), outside) as plan:
        folder = RunFolder(out, "trial")
        copytree(plan.build, folder.for_nodes.build)
        with closing(TappedCrew(folder.for_nodes, plan.options)) as crew:
            yield Trial(plan, folder, crew)
