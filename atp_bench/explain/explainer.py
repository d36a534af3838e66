"""Listens to a recording, and tells the story of each brake as it comes."""

from bisect import insort_left
from collections import deque
from pathlib import Path
from typing import Final

from atp_bench.explain.deeds import Deeds
from atp_bench.explain.equipment import Equipment
from atp_bench.explain.explanation import (
    Branch,
    Explanation,
    Step,
    Story,
    main_branch,
    merged,
    root_cause,
    sentence,
)
from atp_bench.explain.findings import Driving, Findings
from atp_bench.recording.mcap_file import GAP, Event
from atp_bench.recording.playback import Playback
from atp_bench.run.account import HOST_STALL, Account
from atp_bench.run.stage import HostStall
from atp_bench.run.summary import Stall
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.sample import Sample
from cpu_emul.train.sample import TrainSample
from cpu_emul.viom.sample import ViomSample
from net.ports import Out
from net.topology import Role, cpu_name, node_name
from net.vocabulary import CYCLES_PER_SECOND, Cpu, End

_LOOK_BACK_S: Final = 3
_HANDOVER_S: Final = 2
"""The loss of one core so shortly before the other brakes is part of the story."""
_LONG_STANDSTILL_MS: Final = 45_000
"""Longer than a dwell."""
_OF_A_DRIVER: Final = ("driver (waits|brakes|opens|removes)",)
_OF_AN_AUTHORITY: Final = (
    "(place|stop) train|hold signal|cancel route|fail point|raise protection|(force|jam) psd",
    r"withdraw authorization|{upset}{to}(cbi|zc|lc)\b",
)


def explain_run(folder: Path) -> Explanation:
    """Raises InputError."""
    playback = Playback(folder)
    explainer = Explainer(playback)
    playback.play([explainer])
    return explainer.conclude()


class Explainer:
    def __init__(self, playback: Playback) -> None:
        self.account = Account()
        self._playback = playback
        self._deeds = Deeds()
        self._equipment = Equipment(self._deeds)
        # Both CPUs of a core find the same, or else they halt.
        cpus = {end: cpu_name(end, Cpu.CPU_1) for end in End}
        self._findings = {end: Findings(cpus[end], end, playback, self._deeds) for end in End}
        self._end_of_cpu = {name: end for end, name in cpus.items()}
        self._speeds_kmh = deque([0.0], maxlen=_LOOK_BACK_S * CYCLES_PER_SECOND + 1)
        self._driving = Driving()
        self._brakes: list[Story] = []
        self._main_branches: list[Branch] = []
        """That of each emergency brake."""
        self._service_brakes: list[Story] = []
        self._braking: tuple[TrainSample, float | None] | None = None
        """While the brake slows the train: where it came on, and where the authority ended."""
        self._moved_ms: int | None = None

    def note(self, event: Event) -> None:
        if event.kind == "stall":
            node, length_ms, _ = event.text.split()
            self.account.note_stall(HostStall(node, event.time_ms, int(length_ms)))
        elif event.kind == GAP:
            self._resume(event.time_ms)
        else:
            self._deeds.note(event)

    def observe(self, node: str, sample: Sample) -> None:
        self.account.observe(node, sample)
        self._equipment.observe(node, sample)
        if isinstance(sample, TrainSample):
            self._observe_train(sample)
        elif node in self._end_of_cpu and isinstance(sample, CpuSample):
            self._findings[self._end_of_cpu[node]].observe(sample, self._driving)

    def conclude(self) -> Explanation:
        # Only now is every stall known, with its whole length.
        told = zip(self.account.brakes, self._brakes, self._main_branches, strict=True)
        for brake, story, main in told:
            if stall := self.account.stall_behind(brake):
                _blame(stall, story, main)
        train, extent, standstill = self.account.train, self._playback.extent, None
        if train is not None and self._braking:
            what = "recording" if extent.cut else "run"
            self._end_braking(
                train, f"the {what} ended at {train.speed_kmh:.0f} km/h", f"{what}_ended"
            )
        if train is not None and not train.journey_done and self._has_long_stood(train):
            standstill = self._story_of_standstill(train)
        return Explanation(
            brakes=self._brakes,
            service_brakes=self._service_brakes,
            standstill=standstill,
            recording=extent,
        )

    def _resume(self, time_ms: int) -> None:
        """After a gap. What began or ended within it cannot be told."""
        self.account.train = self._braking = None
        self._moved_ms = time_ms
        self._deeds.forget()

    def _observe_train(self, train: TrainSample) -> None:
        self._speeds_kmh.append(train.speed_kmh)
        self._driving = Driving(train.automatic, train.speed_kmh, self._speeds_kmh[0])
        if train.speed_kmh:
            self._moved_ms = train.time_ms
        if len(self.account.brakes) > len(self._brakes):
            self._add_brake(train)
            self._braking = (train, self._authority_m(train)) if train.speed_kmh else None
        elif self._braking and not train.speed_kmh:
            self._end_braking(train, "the train stopped", "stopped")
        if len(self.account.service_brakes) > len(self._service_brakes):
            self._service_brakes.append(self._story_of_service_brake(train))

    def _has_long_stood(self, train: TrainSample) -> bool:
        return self._moved_ms is None or train.time_ms - self._moved_ms >= _LONG_STANDSTILL_MS

    def _add_brake(self, train: TrainSample) -> None:
        branches = self._behind_open_wires(train)
        story = self._story(train, self.account.brakes[-1].causes, branches)
        story.chain.append(_application(train, "emergency_brake", "the brake wires opened"))
        self._brakes.append(story)
        self._main_branches.append(main_branch(branches))

    def _story_of_service_brake(self, train: TrainSample) -> Story:
        wires = zip(End, (train.wires_1, train.wires_2), strict=True)
        end = next(end for end, bits in wires if bits & Out.ZVRD != Out.ZVRD)
        branches = self._parked_by(self._followed_core(end) or end, train.time_ms) or [
            self._equipment.open_wire(end, "brake_wire_open", train.time_ms)
        ]
        story = self._story(train, self.account.service_brakes[-1].causes, branches)
        story.chain.append(_application(train, "service_brake", "the service brake came on"))
        return story

    def _story_of_standstill(self, train: TrainSample) -> Story:
        branches = self._behind_open_wires(train) if train.emergency_brake else self._parked(train)
        story = self._story(train, [branch[-1].name for branch in branches], branches)
        story.time_s = (self._moved_ms or 0) / 1000
        return story

    def _story(self, train: TrainSample, causes: list[str], branches: list[Branch]) -> Story:
        chain, main = merged(branches), main_branch(branches)
        told = {step.text for step in chain}
        return Story(
            time_s=train.time_ms / 1000,
            position_m=round(train.front_m, 1),
            speed_kmh=round(train.speed_kmh, 1),
            causes=list(dict.fromkeys(causes)),
            root_cause=root_cause(main),
            sentence=sentence(chain, main),
            chain=chain,
            also_in_force=[fault for fault in self._deeds.faults_in_force if fault not in told],
        )

    def _behind_open_wires(self, train: TrainSample) -> list[Branch]:
        wires = zip(End, (train.wires_1, train.wires_2), strict=True)
        ends = [end for end, bits in wires if bits & Out.EBRD != Out.EBRD] or [End.END_1]
        return [branch for end in ends for branch in self._behind_wire(end, train.time_ms)]

    def _behind_wire(self, end: End, time_ms: int) -> list[Branch]:
        causes, core = self.account.causes_at(end, time_ms), self._followed_core(end)
        if causes == ["no_valid_order"]:
            return self._equipment.without_order(end, time_ms)
        if causes == ["viom_silent"] or core is None:
            return [self._equipment.open_wire(end, "viom_silent", time_ms)]
        if not causes:
            latched = self._parked_by(core, time_ms, "emergency_brake_commanded")
            return latched or [self._equipment.open_wire(end, "brake_wire_open", time_ms)]
        branches = [self._findings[core].branch(cause, time_ms) for cause in dict.fromkeys(causes)]
        loss = self._equipment.failure_of_core(core.other, time_ms)
        if own := self._equipment.failure_of_core(core, time_ms):
            return [own, *filter(None, [loss]), *branches]
        if loss and time_ms / 1000 - loss[-1].time_s <= _HANDOVER_S:
            text = f"the VIOMs turned to core {core.value}, which commanded the brake"
            viom = node_name(Role.VIOM, end)
            branches.append([*loss, Step(time_ms / 1000, viom, "handover", text)])
        return branches

    def _parked(self, train: TrainSample) -> list[Branch]:
        core = self._followed_core(End.END_1) or End.END_1
        if branches := self._parked_by(core, train.time_ms):
            return branches
        if train.held:
            name, suspects, text = "driver_waits", _OF_A_DRIVER, "the driver had been told to wait"
            blamed = self._deeds.blame(suspects, core, train.time_ms)
        else:
            name, text = "not_driven", "the ATP held no brake, but nobody drove on"
            if (authority_m := self._authority_m(train)) is not None:
                text += f": the authority ends {abs(authority_m - train.front_m):.0f} m ahead"
            blamed = self._deeds.blame(_OF_AN_AUTHORITY, core, train.time_ms)
        return [[*blamed, Step(train.time_ms / 1000, "train", name, text)]]

    def _parked_by(self, core: End, time_ms: int, only: str | None = None) -> list[Branch]:
        cpu = self._equipment.latest.get(cpu_name(core, Cpu.CPU_1))
        causes = cpu.parking_causes if isinstance(cpu, CpuSample) else ()
        findings = self._findings[core]
        return [findings.branch(cause, time_ms) for cause in causes if only in (None, cause)]

    def _followed_core(self, end: End) -> End | None:
        viom = self._equipment.latest.get(node_name(Role.VIOM, end))
        return (
            End(viom.followed_core) if isinstance(viom, ViomSample) and viom.followed_core else None
        )

    def _authority_m(self, train: TrainSample) -> float | None:
        """The line position at which the authority ends, unless none was valid just now."""
        held = [each.last_authority for each in self._findings.values() if each.last_authority]
        if not held:
            return None
        cpu, distance_mm = max(held, key=lambda each: (each[0].time_ms, each[0].master))
        is_recent = train.time_ms - cpu.time_ms <= _HANDOVER_S * 1000
        if not is_recent or cpu.front_min_m is None or cpu.front_max_m is None:
            return None
        if train.front_m > train.rear_m:
            return cpu.front_min_m + distance_mm / 1000
        return cpu.front_max_m - distance_mm / 1000

    def _end_braking(self, train: TrainSample, clause: str, name: str) -> None:
        if self._braking is None:
            return
        (start, authority_m), self._braking = self._braking, None
        distance_m = abs(train.travelled_m - start.travelled_m)
        text = f"{clause}: after {distance_m:.0f} m and {(train.time_ms - start.time_ms) / 1000} s"
        values = {"distance_m": round(distance_m, 1), "front_m": round(train.front_m, 1)}
        if authority_m is not None:
            margin_m = (authority_m - train.front_m) * (1 if start.front_m > start.rear_m else -1)
            side = "short of" if margin_m >= 0 else "beyond"
            text += f", {abs(margin_m):.0f} m {side} the end of its last authority"
            values["margin_m"] = round(margin_m, 1)
        self._brakes[-1].chain.append(Step(train.time_ms / 1000, "train", name, text, values))


def _blame(stall: Stall, story: Story, main: Branch) -> None:
    text = f"the host stalled: for {stall.length_s:.2f} s"
    step = Step(stall.time_s, "host", HOST_STALL, text, {"length_s": stall.length_s})
    insort_left(story.chain, step, key=lambda each: each.time_s)
    story.causes = list(dict.fromkeys([*story.causes, HOST_STALL]))
    story.root_cause = root_cause([step, *main])
    story.sentence = sentence(story.chain, [step, *main])


def _application(train: TrainSample, name: str, clause: str) -> Step:
    text = f"{clause}: at {train.speed_kmh:.1f} km/h and {train.front_m:.0f} m"
    values = {"wires_1": train.wires_1, "wires_2": train.wires_2}
    return Step(train.time_ms / 1000, "train", name, text, values)
