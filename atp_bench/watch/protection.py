"""What the core in charge makes of the train: its envelope, its authority and its speeds."""

from collections.abc import Mapping
from typing import Any

from atp_bench.recording.playback import Variables
from atp_bench.report.intervention import KMH_PER_MM_S, Intervention
from atp_bench.run.plan import Plan
from atp_bench.run.run import Run
from atp_bench.watch.feed import Json
from atp_bench.watch.line import heading
from atp_bench.watch.samples import cpu_in_charge
from atp_runtime.data.settings.supervision import System
from atp_runtime.data.vital_data import read_vital_data
from cpu_emul.cbi.sample import CbiSample
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.lc.sample import LcSample
from cpu_emul.train.sample import TrainSample
from net.topology import Role, cpu_name
from net.vocabulary import Cpu, End


class Protection:
    def __init__(self, plan: Plan) -> None:
        data = read_vital_data(plan.site.vital_data)
        self._is_etcs = data.settings.supervision.system is System.ETCS
        self._intervention = Intervention(data, plan.site.signalling)
        self._variables = Variables(plan.layouts[cpu_name(End.END_1, Cpu.CPU_1)])

    def view(self, run: Run, train: TrainSample) -> Json | None:
        cpu = cpu_in_charge(run, train.number)
        if cpu is None or not (values := self._variables.of(cpu)):
            return None
        view: Json = {
            "speed_max_kmh": cpu.speed_max_kmh,
            "intervention_kmh": self._intervention_kmh(run, cpu, values),
            "front_m": None,
            "authority_m": None,
        }
        agrees = cpu.front_end == train.front_end
        if agrees and cpu.front_min_m is not None and cpu.front_max_m is not None:
            view["front_m"] = [cpu.front_min_m, cpu.front_max_m]
            if values["eoa_distance_mm"] is not None:
                hindmost_m = cpu.front_min_m if heading(train) > 0 else cpu.front_max_m
                view["authority_m"] = hindmost_m + heading(train) * values["eoa_distance_mm"] / 1000
        return view

    def _intervention_kmh(self, run: Run, cpu: CpuSample, values: Mapping[str, Any]) -> float:
        if self._is_etcs and not values["motion_protection_inhibition"]:
            return float(values["etcs_ebi_speed_mm_s"] * KMH_PER_MM_S)
        if isinstance(cbi := run.latest.get(Role.CBI), CbiSample):
            self._intervention.cbi = cbi
        if isinstance(lc := run.latest.get(Role.LC), LcSample):
            self._intervention.tsrs = list(lc.tsrs)
        return self._intervention.speed_kmh(cpu, values)
