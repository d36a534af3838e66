"""Follows one train through a recording, and tells the story of each brake as it comes."""

import re
from bisect import insort_left
from collections import deque
from collections.abc import Mapping
from dataclasses import replace
from typing import Final

from atp_bench.explain.deeds import Deeds, expression
from atp_bench.explain.equipment import Equipment
from atp_bench.explain.explanation import (
    ACTION,
    Branch,
    Step,
    Story,
    main_branch,
    merged,
    root_cause,
    sentence,
)
from atp_bench.explain.findings import Driving, Findings
from atp_bench.explain.traffic import Neighbour, Traffic
from atp_bench.recording.extent import Extent
from atp_bench.recording.playback import Playback
from atp_bench.run.account import HOST_STALL, Account
from atp_bench.run.summary import Stall
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.sample import Sample
from cpu_emul.train.sample import Body, TrainSample
from cpu_emul.viom.sample import ViomSample
from net.ports import Out
from net.topology import Role, cpu_name, node_name, prefixed, train_name
from net.vocabulary import CYCLES_PER_SECOND, Cpu, End

_LOOK_BACK_S: Final = 3
_HANDOVER_S: Final = 2
"""The loss of one core so shortly before the other brakes is part of the story."""
_LONG_STANDSTILL_MS: Final = 45_000
"""Longer than a dwell."""
_LATEST_CYCLES_MS: Final = 300
_OF_A_DRIVER: Final = ("driver (waits|brakes|opens|removes)", "driver (drives|selects|takes)")
_OF_A_HALT: Final = ("stop dead|roll back",)
_OF_SILENCE: Final = ("lose integrity", *_OF_A_HALT, r"{upset}{to}zc\b", r"({upset}|reboot ){end}")
_AN_UPSET: Final = expression(r"(t\d+\. ?)?{upset}", End.END_1)
_FOR_WANT_OF_ROOM: Final = (
    "end_of_authority",
    "authority_unusable",
    "signal",
    "overlap_end",
    "not_driven",
    "etcs_above_target",
    "etcs_eb_for_target",
    "etcs_eb_for_release_speed",
    "etcs_eoa_passed",
    "etcs_pb_at_end_of_authority",
)
"""The findings that a train ahead can bring about."""
_OF_AN_AUTHORITY: Final = (
    *_OF_A_HALT,
    "(place|stop) train|hold signal|cancel route|fail point|raise protection|(force|jam) psd",
    r"withdraw authorization|{upset}{to}(cbi|zc|lc)\b",
)


class Narrator:
    """It takes its train's nodes by their plain names."""

    def __init__(
        self, account: Account, playback: Playback, traffic: Traffic, all_: Mapping[int, "Narrator"]
    ) -> None:
        self.account = account
        self.deeds = Deeds(account.number)
        self._traffic = traffic
        self._narrators = all_
        self._equipment = Equipment(self.deeds)
        # Both CPUs of a core find the same, or else they halt.
        cpus = {end: cpu_name(end, Cpu.CPU_1) for end in End}
        self._findings = {end: Findings(cpus[end], end, playback, self.deeds) for end in End}
        self._end_of_cpu = {name: end for end, name in cpus.items()}
        self._speeds_kmh = deque([0.0], maxlen=_LOOK_BACK_S * CYCLES_PER_SECOND + 1)
        self._driving = Driving()
        self.brakes: list[Story] = []
        self._main_branches: list[Branch] = []
        """That of each emergency brake."""
        self.service_brakes: list[Story] = []
        self._braking: tuple[TrainSample, float | None] | None = None
        """While the brake slows the train: where it came on, and where the authority ended."""
        self._moved_ms: int | None = None

    @property
    def is_silent(self) -> bool:
        """The ZC counts the trains that it misses; they are those that it does not answer."""
        train = self.account.train
        if train is None or not self._traffic.zc_misses_a_train:
            return False
        answered_ms = max([each.answered_ms or 0 for each in self._findings.values()])
        return train.time_ms - answered_ms > _LATEST_CYCLES_MS

    def observe(self, node: str, sample: Sample) -> None:
        self.account.observe(node, sample)
        self._equipment.observe(node, sample)
        if isinstance(sample, TrainSample):
            self._observe_train(sample)
        elif node in self._end_of_cpu and isinstance(sample, CpuSample):
            self._findings[self._end_of_cpu[node]].observe(sample, self._driving)

    def conclude(self, extent: Extent) -> None:
        # Only now is every stall known, with its whole length.
        told = zip(self.account.brakes, self.brakes, self._main_branches, strict=True)
        for brake, story, main in told:
            if stall := self.account.stall_behind(brake):
                _blame(stall, story, main)
        train = self.account.train
        if train is not None and self._braking:
            what = "recording" if extent.cut else "run"
            self._end_braking(
                train, f"the {what} ended at {train.speed_kmh:.0f} km/h", f"{what}_ended"
            )

    def standstill(self) -> Story | None:
        train = self.account.train
        if train is None or train.journey_done or not self._has_long_stood(train):
            return None
        branches = self._holding(train)
        story = self._story(train, [branch[-1].name for branch in branches], branches)
        story.time_s = (self._moved_ms or 0) / 1000
        return story

    def resume(self, time_ms: int) -> None:
        """After a gap. What began or ended within it cannot be told."""
        self.account.train = self._braking = None
        self._moved_ms = time_ms
        self.deeds.forget()

    def _observe_train(self, train: TrainSample) -> None:
        self._traffic.observe(train)
        self._speeds_kmh.append(train.speed_kmh)
        self._driving = Driving(train.automatic, train.speed_kmh, self._speeds_kmh[0])
        if train.speed_kmh or (self._moved_ms is None and train.number > 1):
            self._moved_ms = train.time_ms
        if len(self.account.brakes) > len(self.brakes):
            self._add_brake(train)
            self._braking = (train, self.authority_m(train)) if train.speed_kmh else None
        elif self._braking and not train.speed_kmh:
            self._end_braking(train, "the train stopped", "stopped")
        if len(self.account.service_brakes) > len(self.service_brakes):
            self.service_brakes.append(self._story_of_service_brake(train))

    def _has_long_stood(self, train: TrainSample) -> bool:
        return self._moved_ms is None or train.time_ms - self._moved_ms >= _LONG_STANDSTILL_MS

    def _add_brake(self, train: TrainSample) -> None:
        branches = self._completed(train, self._behind_open_wires(train))
        story = self._story(train, self.account.brakes[-1].causes, branches)
        story.chain.append(_application(train, "emergency_brake", "the brake wires opened"))
        self.brakes.append(story)
        self._main_branches.append(main_branch(branches))

    def _story_of_service_brake(self, train: TrainSample) -> Story:
        wires = zip(End, (train.wires_1, train.wires_2), strict=True)
        end = next(end for end, bits in wires if bits & Out.ZVRD != Out.ZVRD)
        branches = self._parked_by(self._followed_core(end) or end, train.time_ms) or [
            self._equipment.open_wire(end, "brake_wire_open", train.time_ms)
        ]
        branches = self._completed(train, branches)
        story = self._story(train, self.account.service_brakes[-1].causes, branches)
        story.chain.append(_application(train, "service_brake", "the service brake came on"))
        return story

    def _holding(self, train: TrainSample, queue: tuple[int, ...] = ()) -> list[Branch]:
        """What holds the train now. `queue` has the trains that wait behind it."""
        branches = self._behind_open_wires(train) if train.emergency_brake else self._parked(train)
        return self._completed(train, branches, queue)

    def _completed(
        self, train: TrainSample, branches: list[Branch], queue: tuple[int, ...] = ()
    ) -> list[Branch]:
        """With the train ahead wherever it is the reason, and with the nodes' full names."""
        named = [[self._named(step) for step in branch] for branch in branches]
        return [self._with_train_ahead(train, branch, queue) for branch in named]

    def _with_train_ahead(
        self, train: TrainSample, branch: Branch, queue: tuple[int, ...]
    ) -> Branch:
        """And with what was done to that train, in place of a suspected fault of the ground."""
        at = next((at for at, step in enumerate(branch) if _wants_room(step)), None)
        if at is None or (ahead := self._traffic.ahead_of(train)) is None:
            return branch
        before = branch[:at]
        if before and before[-1].name == ACTION and _AN_UPSET.match(before[-1].text):
            before.pop()
        body, end_m = ahead.body, self.authority_m(train, _LATEST_CYCLES_MS)
        silent = body.silent if isinstance(body, Body) else self._narrators[body.number].is_silent
        reach_m = 0.0 if end_m is None else abs(end_m - train.front_m)
        # A signal that the bench has put to danger would be so without that train.
        is_guarded = ahead.is_guarded_at(reach_m) and not (at and branch[at - 1].name == ACTION)
        if not (is_guarded or ahead.explains(reach_m, silent=silent)):
            return branch
        if isinstance(body, TrainSample) and body.number not in queue:
            before += self._narrators[body.number].hindrance(body, (*queue, train.number))
        return [*before, _behind(ahead, branch[at].time_s, silent=silent), *branch[at:]]

    def hindrance(self, train: TrainSample, queue: tuple[int, ...]) -> Branch:
        """The latest actions that have stopped, slowed or silenced this train."""
        steps = self.deeds.blame(_OF_A_HALT, End.END_1, train.time_ms)
        if train.emergency_brake or train.held or not train.speed_kmh:
            steps += main_branch(self._holding(train, queue))
        for end in End if self.is_silent else ():
            steps += self.deeds.blame(_OF_SILENCE, end, train.time_ms)
        actions = [step for step in steps if step.name == ACTION]
        return [step for step in actions if all(step.time_s >= each.time_s for each in actions)]

    def _named(self, step: Step) -> Step:
        if step.name == ACTION:
            return step
        number = self.account.number
        text = re.sub(r"\bend\d\.\w", lambda node: prefixed(number, node[0]), step.text)
        return replace(step, node=prefixed(number, step.node), text=text)

    def _story(self, train: TrainSample, causes: list[str], branches: list[Branch]) -> Story:
        chain, main = merged(branches), main_branch(branches)
        told = {step.text for step in chain}
        return Story(
            train=train_name(train.number),
            time_s=train.time_ms / 1000,
            position_m=round(train.front_m, 1),
            speed_kmh=round(train.speed_kmh, 1),
            causes=list(dict.fromkeys(causes)),
            root_cause=root_cause(main),
            sentence=sentence(chain, main),
            chain=chain,
            also_in_force=[fault for fault in self.deeds.faults_in_force if fault not in told],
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
            blamed = self.deeds.blame(suspects, core, train.time_ms)
        else:
            name, text = "not_driven", "the ATP held no brake, but nobody drove on"
            if (authority_m := self.authority_m(train)) is not None:
                text += f": the authority ends {abs(authority_m - train.front_m):.0f} m ahead"
            blamed = self.deeds.blame(_OF_AN_AUTHORITY, core, train.time_ms)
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

    def authority_m(self, train: TrainSample, within_ms: int = _HANDOVER_S * 1000) -> float | None:
        """The line position at which the authority ends, unless none was valid just now."""
        held = [each.last_authority for each in self._findings.values() if each.last_authority]
        if not held:
            return None
        cpu, distance_mm = max(held, key=lambda each: (each[0].time_ms, each[0].master))
        is_recent = train.time_ms - cpu.time_ms <= within_ms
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
        self.brakes[-1].chain.append(
            self._named(Step(train.time_ms / 1000, "train", name, text, values))
        )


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
    return Step(train.time_ms / 1000, prefixed(train.number, "train"), name, text, values)


def _behind(ahead: Neighbour, time_s: float, *, silent: bool) -> Step:
    speed_kmh = round(ahead.body.speed_kmh, 1)
    doing = f"ran at {speed_kmh:.0f} km/h," if speed_kmh else "stood"
    text = f"the authority ended behind {'the silent ' * silent}{ahead.name}"
    text += f": it {doing} {ahead.gap_m:.0f} m ahead"
    values = {"train": ahead.name, "gap_m": round(ahead.gap_m, 1), "speed_kmh": speed_kmh}
    return Step(time_s, "zc", "train_ahead", text, values | {"silent": silent})


def _wants_room(step: Step) -> bool:
    return step.name in _FOR_WANT_OF_ROOM and not step.values.get("etcs_target_speed_mm_s")
