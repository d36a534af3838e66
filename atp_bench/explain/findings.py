"""Follows one CPU through a recording: which reasons hold, since when, and what each follows from.

A finding is tied to its cause at the moment that it arises, so a chain keeps a cause that has long
passed, such as the skid that lost the location.
"""

from dataclasses import dataclass
from operator import itemgetter
from typing import Any, NamedTuple

import msgpack

from atp_bench.explain.deeds import Deeds
from atp_bench.explain.explanation import Branch, Step
from atp_bench.explain.reasons import REASONS, Reason
from atp_bench.recording.playback import Playback
from cpu_emul.cpu.sample import CpuSample
from net.loop_hours import REPORT_AGE_MAX
from net.vocabulary import CYCLE_MS, End


class Driving(NamedTuple):
    """The truth of the train, as far as reasons speak of it."""

    automatic: bool = False
    speed_kmh: float = 0.0
    earlier_speed_kmh: float = 0.0


@dataclass(slots=True)
class _Finding:
    steps: Branch
    """The action that is to blame, if any, and the finding itself."""
    cause: "_Finding | None" = None

    def branch(self) -> Branch:
        return [*(self.cause.branch() if self.cause else ()), *self.steps]


class Findings:
    def __init__(self, node: str, end: End, playback: Playback, deeds: Deeds) -> None:
        self._node, self._end, self._deeds = node, end, deeds
        self._variables = playback.variables
        self._eoa_life_cycles = playback.data.settings.inputs.eoa_validity_cycles
        plans = playback.site.signalling
        self._named: dict[str, Any] = {
            "signal": plans.signals,
            "overlap_end": plans.signals,
            "bsr": plans.speed_restrictions,
            "protection_zone": plans.protection_zones,
            "psd_zone": plans.psds,
        }
        index = self._variables.index
        tested = {name for reason in REASONS.values() for name in reason.when if name in index}
        self._tested = itemgetter(*(index[name] for name in tested))
        self._eoa_age = itemgetter(index["last_eoa_report_age_cycles"])
        self._eoa_distance = itemgetter(index["eoa_distance_mm"])
        self._state: object = None
        self._holding: dict[str, _Finding] = {}
        self._latest: dict[str, _Finding] = {}
        self.last_authority: tuple[CpuSample, int] | None = None
        """The last cycle with a valid EOA, and the distance to it."""
        self.answered_ms: int | None = None
        """The last cycle in which it was localized, and had a fresh answer from the ZC."""

    def observe(self, sample: CpuSample, driving: Driving) -> None:
        if not sample.variables:
            self._state, self._holding = None, {}
            return
        raw = msgpack.unpackb(sample.variables)
        if (eoa_mm := self._eoa_distance(raw)) is not None:
            self.last_authority = sample, eoa_mm
        eoa_state = self._eoa_state(self._eoa_age(raw))
        if eoa_state == "fresh" and sample.front_min is not None:
            self.answered_ms = sample.time_ms
        causes = (*sample.emergency_causes, *sample.parking_causes)
        added = {
            **dict.fromkeys(causes, True),
            "eoa_state": eoa_state,
            "automatic": driving.automatic,
            "truly_standing": driving.speed_kmh == 0,
        }
        state = (self._tested(raw), added)
        if state != self._state:
            self._state = state
            values = self._variables.of(sample) | driving._asdict() | added
            self._review(sample.time_ms, values | self._figures(sample.time_ms, values))

    def branch(self, cause: str, time_ms: int) -> Branch:
        """Of the last time that this cause arose: the brake outlasts it."""
        if cause in self._latest:
            return self._latest[cause].branch()
        return [Step(time_ms / 1000, self._node, cause, f"the ATP braked for {cause}")]

    def _review(self, time_ms: int, values: dict[str, Any]) -> None:
        before, self._holding = self._holding, {}
        for name, reason in REASONS.items():
            if reason.holds(values):
                finding = before.get(name) or _Finding(self._steps(reason, time_ms, values))
                causes = [self._holding[each] for each in reason.because if each in self._holding]
                if causes and not any(cause is finding.cause for cause in causes):
                    finding.cause = causes[0]
                self._holding[name] = self._latest[name] = finding

    def _steps(self, reason: Reason, time_ms: int, values: dict[str, Any]) -> Branch:
        shown = {name: values.get(name) for name in (*reason.when, *reason.quoted)}
        step = Step(time_ms / 1000, self._node, reason.name, reason.worded(values), shown)
        return [*self._deeds.blame(reason.suspects, self._end, time_ms), step]

    def _eoa_state(self, age_cycles: int) -> str:
        if age_cycles >= REPORT_AGE_MAX:
            return "absent"
        return "fresh" if age_cycles < self._eoa_life_cycles else "expired"

    def _figures(self, time_ms: int, values: dict[str, Any]) -> dict[str, Any]:
        asked_cycles = values["last_eoa_report_age_cycles"] - values["eoa_ground_age_cycles"]
        ahead_mm, bite_mm_s = values["violated_limit_distance_mm"], values["v2_eb_applied_mm_s"]
        names = {plan.id: plan.name for plan in self._named.get(values["violated_limit"], ())}
        bite = f", and {bite_mm_s * 0.0036:.1f} km/h by the time that the brake bites"
        return {
            "eoa_report_s": (time_ms - asked_cycles * CYCLE_MS) / 1000,
            "eoa_life_s": self._eoa_life_cycles * CYCLE_MS / 1000,
            "limit_name": names.get(values["violated_limit_id"]),
            "limit_place": f"{ahead_mm / 1000:.0f} m ahead" if ahead_mm else "where the train is",
            "at_the_bite": bite if bite_mm_s else "",
        }
