"""Replays every CPU of a recording, each as far as its first difference."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from atp_bench.errors import InputError
from atp_bench.recording.extent import Extent
from atp_bench.recording.layout import Row, SampleLayout, current_layouts
from atp_bench.recording.mcap_file import Recording
from atp_bench.replay.differences import Mismatch, in_samples
from atp_bench.replay.rerun import Rerun
from cpu_emul.cpu.journal import Page
from net.codec import RecordError
from net.records import values_of
from net.stored_records import unpack_stored
from net.topology import ANY_NODE, MAX_TRAINS, Role
from net.vocabulary import CYCLE_MS


@dataclass(frozen=True, slots=True)
class Difference:
    time_s: float
    cycle: int
    """Of the run, from 0."""
    signal: str
    recorded: Any
    replayed: Any
    also: list[str]
    """The other signals that differ in that cycle."""


@dataclass(slots=True)
class CpuReplay:
    node: str
    power_ups: int = 0
    cycles: int = 0
    """Those that came out the same."""
    skipped_cycles: int = 0
    """Those after a gap in the recording, which leaves the state unknown until a power-up."""
    difference: Difference | None = None


@dataclass(frozen=True, slots=True)
class Replay:
    verdict: Literal["pass", "fail"]
    cpus: list[CpuReplay]
    recording: Extent
    """The verdict is of this much of the run."""


def replay(folder: Path) -> Replay:
    """Raises InputError."""
    recording, layouts = Recording(folder), current_layouts(MAX_TRAINS)
    players = {
        name: _Player(name, layout, layouts[name])
        for name, layout in recording.layouts.items()
        if name in ANY_NODE and ANY_NODE[name].role is Role.CPU
    }
    try:
        for name, sample, page in recording.journalled_samples():
            if name in players:
                players[name].take(sample, unpack_stored(Page, page) if page else None)
    except RecordError as error:
        raise InputError(f"{folder}: this release cannot read the journal: {error}") from error
    cpus = [player.result for player in players.values()]
    if not any(cpu.power_ups for cpu in cpus):
        problem = f"{folder}: the recording holds no CPU's inputs from a power-up on"
        raise InputError(f"{problem}\n{recording.extent.notice}".strip())
    return Replay("fail" if any(cpu.difference for cpu in cpus) else "pass", cpus, recording.extent)


class _Player:
    def __init__(self, name: str, recorded_layout: SampleLayout, layout: SampleLayout) -> None:
        self.result = CpuReplay(name)
        self._recorded_layout = recorded_layout
        self._layout = layout
        self._rerun: Rerun | None = None

    def take(self, sample: Row, page: Page | None) -> None:
        """The page, if there is one, has the calls that led to this sample."""
        result = self.result
        if result.difference:
            return
        if page and page.power_up:
            self._rerun = Rerun(result.node, page.power_up)
            result.power_ups += 1
        if self._rerun is None or (page and page.number != self._rerun.next_page):
            self._rerun = None
            result.skipped_cycles += 1
        elif mismatches := self._compare(self._rerun, sample, page):
            first, *others = mismatches
            also = list(dict.fromkeys(each.signal for each in others))
            result.difference = Difference(sample[0] / 1000, sample[0] // CYCLE_MS, *first, also)
        else:
            result.cycles += 1

    def _compare(self, rerun: Rerun, recorded: Row, page: Page | None) -> list[Mismatch]:
        """A variable says more than the frame that carries it, so the sample's come first."""
        in_calls = rerun.play(page) if page else []
        replayed = rerun.take_sample()
        if replayed is None:
            return [*in_calls, Mismatch("samples", 1, 0)]
        return (
            in_samples(recorded, self._recorded_layout, values_of(replayed), self._layout)
            + in_calls
        )
