"""Why a brake wire is open when no rule asks for it: dead nodes, halted CPUs and lost orders."""

import re
from typing import Final

from atp_bench.explain.deeds import Deeds
from atp_bench.explain.explanation import Branch, Step
from atp_bench.explain.reasons import REASONS
from atp_runtime.brake_causes import EmergencyCause
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.sample import Sample
from net.topology import NODES, Role, cpu_name, node_name
from net.vocabulary import Cpu, End

_SILENT_MS: Final = 200
_OF_A_CPU: Final = (
    r"(load|flip|skew|drift|fail|split) {end}(\.cpu| vpb| initial)",
    r"{upset}{to}{end}\.(cpu|vpb)",
    r"reboot {end}",
    r"{upset}({end}\.ccnv|train)( |$)",
)
_UNFIT: Final = (EmergencyCause.SAFE_TIMER_FAILED, EmergencyCause.MAX_RESET_TIME)
_OF_ORDERS: Final = (r"{upset}{end}\.(ccnv|cpu\d)( |$|<?->(end\d\.viom|{end}\.c))",)


class Equipment:
    def __init__(self, deeds: Deeds) -> None:
        self.latest: dict[str, Sample] = {}
        self._deeds = deeds
        self._stopped: dict[str, Branch] = {}
        """For each CPU that cannot command the train, what it shows and since when."""

    def observe(self, node: str, sample: Sample) -> None:
        self.latest[node] = sample
        if not isinstance(sample, CpuSample):
            return
        step = _failure(node, sample)
        if step is None:
            self._stopped.pop(node, None)
        elif node not in self._stopped or self._stopped[node][-1].text != step.text:
            suspects = REASONS[step.name].suspects if step.name in REASONS else _OF_A_CPU
            blamed = self._deeds.blame(suspects, _end_of(node), sample.time_ms)
            self._stopped[node] = [*blamed, step]

    def failure_of_core(self, end: End, time_ms: int) -> Branch:
        """Empty if the core works."""
        cpus = [cpu_name(end, cpu) for cpu in Cpu]
        nodes = [*cpus, node_name(Role.VPB, end), node_name(Role.CCNV, end)]
        silences = [steps for node in nodes if (steps := self._silence(node, time_ms))]
        stops = [
            self._stopped[cpu]
            for cpu in cpus
            if cpu in self._stopped and not self._silence(cpu, time_ms)
        ]
        stop = min(stops, key=lambda s: (not s[-1].values["diagnosis"], s[-1].time_s), default=[])
        silence = min(silences, key=lambda steps: steps[-1].time_s, default=[])
        if stop and stop[-1].values["diagnosis"] and silence:
            halted_first = stop[-1].time_s < silence[-1].time_s
            return stop if halted_first else [*silence, stop[-1]]
        return [*silence, *stop[-1:]] if silence else stop

    def without_order(self, end: End, time_ms: int) -> list[Branch]:
        """Why the VIOM at this end follows neither core."""
        viom = node_name(Role.VIOM, end)
        text = "no valid order reached the VIOMs from either core"
        if any(self._followed_core(each) for each in End):
            text = f"no valid order reached {viom} from either core"
        step = Step(time_ms / 1000, viom, "no_valid_order", text, {"followed_core": None})
        of_viom = (rf"fail {re.escape(viom)}", rf"{{upset}}{re.escape(viom)}( |$)")
        return [
            [
                *(
                    self.failure_of_core(core, time_ms)
                    or self._deeds.blame((*of_viom, *_OF_ORDERS, *_OF_A_CPU), core, time_ms)
                ),
                step,
            ]
            for core in End
        ]

    def open_wire(self, end: End, cause: str, time_ms: int) -> Branch:
        """The cores grant the release, but the train does not get it from this end."""
        viom = node_name(Role.VIOM, end)
        if silence := self._silence(viom, time_ms):
            return silence
        suspects = (r"disable {end}", r"{upset}{to}{end}\.viom", r"{upset}train( |$)")
        step = Step(time_ms / 1000, viom, cause, f"the train got no brake release from {viom}")
        return [*self._deeds.blame(suspects, end, time_ms), step]

    def _followed_core(self, end: End) -> int | None:
        return getattr(self.latest.get(node_name(Role.VIOM, end)), "followed_core", None)

    def _silence(self, node: str, time_ms: int) -> Branch:
        last_ms = self.latest[node].time_ms if node in self.latest else 0
        if time_ms - last_ms <= _SILENT_MS:
            return []
        name = re.escape(node)
        suspects = [f"(kill|pause) {name}"]
        if NODES[node].role is not Role.VIOM:
            suspects += _OF_A_CPU
        blamed = self._deeds.blame(suspects, _end_of(node), time_ms)
        time_s = max([last_ms / 1000, *(step.time_s for step in blamed)])
        return [*blamed, Step(time_s, node, "node_silent", f"{node} fell silent", {"alive": False})]


def _failure(node: str, cpu: CpuSample) -> Step | None:
    if cpu.sampled_ms is None:
        name = "cpu_stopped"
        text = f"{node} showed {cpu.led}: {cpu.diagnosis or 'it had not finished booting'}"
    elif cpu.diagnosis:
        name = next((cause for cause in cpu.emergency_causes if cause in _UNFIT), "cpu_restrictive")
        text = f"{node} held its outputs restrictive: {cpu.diagnosis}"
    elif unfit := [cause for cause in cpu.emergency_causes if cause in _UNFIT]:
        name, text = unfit[0], REASONS[unfit[0]].says
    else:
        return None
    return Step(cpu.time_ms / 1000, node, name, text, {"led": cpu.led, "diagnosis": cpu.diagnosis})


def _end_of(node: str) -> End:
    end = NODES[node].end
    if end is None:
        raise ValueError(f"{node} is at neither end of the train")
    return end
