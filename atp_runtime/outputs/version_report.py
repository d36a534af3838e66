"""Asks each LC to authorize our versions. Its answer also brings the time and the TSRs."""

from atp_runtime.data.vital_data import VitalData
from atp_runtime.inputs.result import Inputs
from atp_runtime.outputs.period import Period
from atp_runtime.outputs.result import Report
from net.addresses import Equipment, address
from net.messages.dpram import Identity
from net.messages.ground import VersionReport


class VersionReporter:
    def __init__(self, data: VitalData, identity: Identity) -> None:
        self._identity = identity
        self._settings = data.settings.outputs
        lcs = sorted({area.lc for area in data.track_map.areas.values()})
        self._periods = {lc: Period() for lc in lcs}

    def step(self, inputs: Inputs) -> list[Report]:
        return [
            Report(address(Equipment.LC, lc), self._report(inputs))
            for lc, period in self._periods.items()
            if period.step(self._period_cycles(lc, inputs))
        ]

    def _period_cycles(self, lc: int, inputs: Inputs) -> int:
        if lc in inputs.ground_times and lc in inputs.tsr_table.current_lcs:
            return self._settings.version_report_period_cycles
        return self._settings.version_report_retry_period_cycles

    def _report(self, inputs: Inputs) -> VersionReport:
        own = self._identity
        return VersionReport(
            train_id=own.sub_system_id,
            settings_version=own.settings_version,
            safe_application_version=own.safe_application_version,
            zc_versions=own.zc_versions,
            loop_hour=inputs.atp_time,
        )
