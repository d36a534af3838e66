"""Every line controller of the map, as one node."""

from collections.abc import Sequence

from atp_runtime.data.identity import SAFE_APPLICATION_VERSION
from atp_runtime.data.vital_data import VitalData
from cpu_emul.lc import commands
from cpu_emul.lc.restrictions import Restrictions
from cpu_emul.lc.sample import LcSample
from cpu_emul.node import NodeContext, Outgoing
from cpu_emul.trackside import TracksideNode, to_train
from net.addresses import Equipment, address, number_of
from net.frames import Envelope, Rejection
from net.messages.ground import LcReport, VersionReport
from net.records import Record
from net.vocabulary import GROUND_TICK_MS


class LcNode(TracksideNode):
    COMMANDS = commands.COMMANDS

    def __init__(self, context: NodeContext, data: VitalData) -> None:
        self._areas = tuple(data.track_map.areas.values())
        addresses = (address(Equipment.LC, area.lc) for area in self._areas)
        super().__init__(context, addresses, GROUND_TICK_MS)
        self._settings_version = data.settings.train.version
        self._restrictions = Restrictions(data.track_map)
        self._withdrawn: dict[int, bool] = {}
        self._tsrs_omitted = False

    def tick(self, now_ms: int, envelopes: Sequence[Envelope]) -> list[Outgoing]:
        latest: dict[tuple[int, int], VersionReport] = {}
        for envelope in envelopes:
            report = envelope.message
            if not isinstance(report, VersionReport):
                self.receiver.reject(Rejection.KIND)
            elif self.admit(envelope, report.train_id, report.loop_hour):
                latest[envelope.source, envelope.destination] = report
        outgoing = []
        for (_, lc), report in latest.items():
            outgoing += to_train(lc, report.train_id, self._answer(now_ms, number_of(lc), report))
        stretches = self._restrictions.stretches()
        self.samples.append(LcSample(now_ms, stretches, self.receiver.rejected_frames))
        return outgoing

    def obey(self, now_ms: int, command: Record) -> None:
        match command:
            case commands.SetTsr(restriction, in_force=True):
                self._restrictions.impose(restriction)
            case commands.SetTsr(restriction):
                self._restrictions.lift(restriction)
            case commands.LiftTsrs(low_mm, high_mm):
                self._restrictions.lift_between(low_mm, high_mm)
            case commands.WithdrawAuthorization(zc, withdrawn):
                self._withdrawn[zc] = withdrawn
            case commands.OmitTsrs(omitted):
                self._tsrs_omitted = omitted
            case _:
                super().obey(now_ms, command)

    def _answer(self, now_ms: int, lc: int, report: VersionReport) -> LcReport:
        versions = {area.id: area.version for area in self._areas if area.lc == lc}
        right_software = (
            report.settings_version == self._settings_version
            and report.safe_application_version == SAFE_APPLICATION_VERSION
        )
        authorized = tuple(
            zc
            for zc, version in versions.items()
            if right_software
            and (zc, version) in report.zc_versions
            and not self._withdrawn.get(zc)
        )
        tsrs = None if self._tsrs_omitted else self._restrictions.send(versions)
        return LcReport(report.loop_hour, self.loop_hour(now_ms), authorized, tsrs)
