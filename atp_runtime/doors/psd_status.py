"""What is known of the platform doors, and for how long."""

from dataclasses import dataclass, field

from atp_runtime.inputs.result import Inputs
from net.loop_hours import age
from net.messages.onboard import PsdView


@dataclass(slots=True)
class PsdTable:
    _validity_cycles: int
    _views: dict[int, PsdView] = field(default_factory=dict)
    """Only the doors whose status is still valid."""

    def step(self, inputs: Inputs) -> None:
        """Rule: TableOfPSDPlatform. A platform door's reported state holds for
        PSDstatusValidityTime from when it was asked for; after that the door counts as open."""
        self._views = {
            psd_id: PsdView(psd_id, view.validity_cycles - 1, view.closed)
            for psd_id, view in self._views.items()
            if view.validity_cycles > 1
        }
        for report in inputs.psd_reports:
            validity_cycles = self._validity_cycles - report.age_cycles
            for door in report.doors:
                if validity_cycles > 0:
                    self._views[door.psd_id] = PsdView(door.psd_id, validity_cycles, door.closed)
                else:
                    self._views.pop(door.psd_id, None)
        self._learn_from_master(inputs)

    def view(self, psd_id: int) -> PsdView:
        return self._views.get(psd_id) or PsdView(psd_id, 0, False)

    def _learn_from_master(self, inputs: Inputs) -> None:
        """Rule: MasterCCcore. The CCNV says whether its core is the master, which works the
        platform doors; a standby takes their state from the master where that is fresher."""
        other = inputs.other_atp
        if other is None or inputs.request.master_cc_core:
            return
        # The report was written after the hour that it echoes, so it is no older than that.
        age_cycles = age(inputs.atp_time, other.echoed_loop_hour)
        for view in other.psds:
            if view is None:
                continue
            validity_cycles = view.validity_cycles - age_cycles
            if validity_cycles > self.view(view.psd_id).validity_cycles:
                self._views[view.psd_id] = PsdView(view.psd_id, validity_cycles, view.closed)


@dataclass(slots=True)
class PsdStatus:
    """Of one side of the train."""

    psd_closed: bool = False
    psd_validity_cycles: int = 0

    def step(self, psd_id: int | None, table: PsdTable, at_rest: bool) -> PsdView | None:
        """Rule: PSDstatus. The state of the platform doors beside the train is used only while it
        stands, and in the cycle in which it starts."""
        self.psd_closed, self.psd_validity_cycles = False, 0
        if psd_id is None:
            return None
        if at_rest:
            view = table.view(psd_id)
            self.psd_validity_cycles, self.psd_closed = view.validity_cycles, view.closed
        return PsdView(psd_id, self.psd_validity_cycles, self.psd_closed)
