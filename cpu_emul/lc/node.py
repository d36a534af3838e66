"""Every line controller of the map, as one node."""

from collections.abc import Sequence

from atp_runtime.data.identity import SAFE_APPLICATION_VERSION
from atp_runtime.data.vital_data import VitalData
from cpu_emul.fleet import Fleet
from cpu_emul.lc import commands
from cpu_emul.lc.restrictions import Restrictions
from cpu_emul.lc.sample import LcSample
from cpu_emul.node import NodeContext, Outgoing
from cpu_emul.storage import Memory
from cpu_emul.trackside import TracksideNode
from net.addresses import Equipment, address, number_of
from net.frames import Envelope, Rejection
from net.messages.desk import LcReadback
from net.messages.ground import LcReport, VersionReport
from net.records import Record
from net.vocabulary import GROUND_TICK_MS


class LcNode(TracksideNode):
    COMMANDS = (*TracksideNode.COMMANDS, *commands.COMMANDS)

    def __init__(self, context: NodeContext, memory: Memory, data: VitalData, fleet: Fleet) -> None:
        self._areas = tuple(data.track_map.areas.values())
        addresses = {address(Equipment.LC, area.lc) for area in self._areas}
        super().__init__(context, memory, fleet, addresses, GROUND_TICK_MS)
        self._settings_version = data.settings.train.version
        self._restrictions = Restrictions(data.track_map)
        self._reports: dict[tuple[int, int, int], VersionReport] = {}
        self._withdrawn: dict[int, bool] = {}
        self._tsrs_omitted = False
        self.recall()

    def tick(self, now_ms: int, envelopes: Sequence[Envelope]) -> list[Outgoing]:
        for envelope in envelopes:
            report = envelope.message
            if not isinstance(report, VersionReport):
                self.receiver.reject(Rejection.KIND)
            elif self.admit(envelope, report.train_id, report.loop_hour):
                self._reports[report.train_id, envelope.source, envelope.destination] = report
        self._restrictions.follow(self.world.book.orders.tsrs)
        outgoing = []
        # Unanswered, the train keeps its last list until that expires, and then the default limit.
        if self.world.has_orders:
            for (_, _, lc), report in self._reports.items():
                answer = self._answer(now_ms, number_of(lc), report)
                outgoing += self.to_train(lc, report.train_id, answer)
            self._reports.clear()
        stretches = self._restrictions.stretches()
        self.samples.append(LcSample(now_ms, stretches, self.receiver.rejected_frames))
        return outgoing

    def read_back(self, hour: int) -> LcReadback:
        return LcReadback(self.boot_ms, hour, self.world.book.revision)

    def obey(self, now_ms: int, command: Record) -> None:
        match command:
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
