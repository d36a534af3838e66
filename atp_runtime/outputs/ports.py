"""The order to one end's VIOM."""

from dataclasses import dataclass

from atp_runtime.authority.result import Authority
from atp_runtime.doors.result import Doors
from atp_runtime.inputs.result import Inputs
from atp_runtime.outputs.result import Vitality
from atp_runtime.supervision.result import Supervision
from net.messages.onboard import ViomOut
from net.ports import Out
from net.vocabulary import End


def common_ports(
    inhibit_emergency_brake: bool,
    inhibit_parking_brake: bool,
    train_filtered_stopped: bool,
    doors: Doors,
) -> int:
    """The ports that are the same at both ends."""
    enable_a, enable_b = doors.enable_door_opening
    hold_a, hold_b = doors.hold_doors_closed
    return (
        (Out.EBRD if inhibit_emergency_brake else 0)
        | (Out.ZVRD if inhibit_parking_brake else 0)
        | (Out.ZVI if train_filtered_stopped else 0)
        | (Out.DE_A if enable_a else 0)
        | (Out.DE_B if enable_b else 0)
        | (Out.HDC_A if hold_a else 0)
        | (Out.HDC_B if hold_b else 0)
    )


def ports_of_end(end: End, authority: Authority, supervision: Supervision, doors: Doors) -> int:
    traction = (authority.traction_authorized_end_1, authority.traction_authorized_end_2)[end - 1]
    traction = traction and not supervision.traction_cut_off
    return (Out.FWD if traction else 0) | (Out.EDDL if doors.end_door_locked[end - 1] else 0)


@dataclass(slots=True)
class ViomOutput:
    _end: End
    viom_channel_disabled: int = 0
    viom_vital_out: int = 0
    """Both are bits of `net.ports.Out`."""

    def step(self, ports: int, master: bool, vitality: Vitality, inputs: Inputs) -> ViomOut:
        """Rule: VIOMvitalOut. The ports go out with all that the VIOM needs to trust them."""
        self.viom_vital_out = self._less_disabled(ports, inputs)
        return ViomOut(
            ports=self.viom_vital_out,
            loop_hour=inputs.atp_time,
            echoed_loop_hour=inputs.latest_viom_loop_hours[self._end - 1],
            vital_time=vitality.vital_time,
            trace=vitality.trace,
            dt=vitality.dt,
            safe_timer_failed=vitality.safe_timer_failed,
            master=master,
        )

    def _less_disabled(self, ports: int, inputs: Inputs) -> int:
        """Rule: VIOMchannelDisabled. The CCNV can hold any port restrictive, and grant none."""
        self.viom_channel_disabled = Out.ALL & ~inputs.request.enabled_ports[self._end - 1]
        return ports & ~self.viom_channel_disabled
