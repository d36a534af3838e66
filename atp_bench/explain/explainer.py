"""Listens to a recording, and gathers the stories of all its trains."""

from collections.abc import Iterable
from pathlib import Path

from atp_bench.explain.deeds import train_concerned
from atp_bench.explain.explanation import Explanation, Story
from atp_bench.explain.narrator import Narrator
from atp_bench.explain.traffic import Traffic
from atp_bench.recording.mcap_file import GAP, Event
from atp_bench.recording.playback import Playback
from atp_bench.run.ledger import Ledger
from atp_bench.run.stage import HostStall
from cpu_emul.sample import Sample
from cpu_emul.zc.sample import ZcSample
from net.topology import NODES, prefixed


def explain_run(folder: Path) -> Explanation:
    """Raises InputError."""
    playback = Playback(folder)
    explainer = Explainer(playback)
    playback.play([explainer])
    return explainer.conclude()


class Explainer:
    def __init__(self, playback: Playback) -> None:
        world = playback.site.world
        self.ledger = Ledger(world.trains)
        self.narrators: dict[int, Narrator] = {}
        self._playback = playback
        self._traffic = Traffic(world)
        for account in self.ledger.accounts:
            narrator = Narrator(account, playback, self._traffic, self.narrators)
            self.narrators[account.number] = narrator
        self._listeners = {
            prefixed(number, name): (narrator, name)
            for number, narrator in self.narrators.items()
            for name in NODES
        }

    def note(self, event: Event) -> None:
        if event.kind == "stall":
            node, length_ms, _ = event.text.split()
            self.ledger.note_stall(HostStall(node, event.time_ms, int(length_ms)))
        elif event.kind == GAP:
            for narrator in self.narrators.values():
                narrator.resume(event.time_ms)
        else:
            train = train_concerned(event.text, self._playback.site)
            for narrator in self.narrators.values():
                narrator.deeds.note(event, train)

    def observe(self, node: str, sample: Sample) -> None:
        if isinstance(sample, ZcSample):
            self._traffic.zc_misses_a_train = bool(sample.silent_trains)
        else:
            narrator, name = self._listeners[node]
            narrator.observe(name, sample)

    def conclude(self) -> Explanation:
        narrators, extent = self.narrators.values(), self._playback.extent
        for narrator in narrators:
            narrator.conclude(extent)
        standstills = [story for each in narrators if (story := each.standstill())]
        return Explanation(
            brakes=_by_time(each.brakes for each in narrators),
            service_brakes=_by_time(each.service_brakes for each in narrators),
            standstill=standstills[0] if standstills else None,
            standstills=standstills,
            trains=len(narrators),
            recording=extent,
        )


def _by_time(stories: Iterable[list[Story]]) -> list[Story]:
    return sorted([story for each in stories for story in each], key=lambda story: story.time_s)
