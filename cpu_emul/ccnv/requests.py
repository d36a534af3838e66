"""What the CCNV asks of its ATP each cycle."""

from typing import Final

from atp_runtime.data.settings.odometry import OdometrySettings
from cpu_emul.ccnv.ato import Plan
from cpu_emul.ccnv.commands import DisablePorts, LoseReference, SetNvid, SetWish, ShiftNtp, Wish
from net.loop_hours import LOOP_HOURS
from net.messages.driving import CabReport, Stage
from net.messages.onboard import NonVitalRequest, ReferenceSpeed
from net.ports import Out
from net.records import Record
from net.vocabulary import CYCLE_MS, CYCLES_PER_SECOND, End

NTP_EPOCH_S: Final = 1_767_225_600
"""What NTP says when the run starts: the first instant of 2026."""


class Requests:
    def __init__(self, odometry: OdometrySettings) -> None:
        # The odometer counts whole cogs a cycle. Half a cog above its threshold it is neither
        # always slow nor always fast, so it never disagrees with the references for long.
        half_cog_m_s = odometry.default_cog_max_um * CYCLES_PER_SECOND / 2e6
        self._threshold_m_s = odometry.odo_locked_axle_threshold_speed_mm_s / 1000 + half_cog_m_s
        self._wishes: set[Wish] = set()
        self._lost_references = {1: False, 2: False}
        self._enabled_ports = dict.fromkeys(End, Out.ALL)
        self._nvid = 0
        self._ntp_shift_s = 0

    def obey(self, command: Record) -> None:
        match command:
            case SetWish(wish, active):
                self._wishes = self._wishes | {wish} if active else self._wishes - {wish}
            case LoseReference(reference, lost):
                self._lost_references[reference] = lost
            case DisablePorts(viom, ports, disabled):
                self._enabled_ports[viom] = _with_bits(
                    self._enabled_ports[viom], ports, not disabled
                )
            case SetNvid(number, value):
                self._nvid = _with_bits(self._nvid, 1 << number - 1, value)
            case ShiftNtp(shift_s):
                self._ntp_shift_s += shift_s
            case _:
                raise TypeError(f"a CCNV takes no {type(command).__name__}")

    def request(
        self, now_ms: int, master: bool, cab: CabReport | None, plan: Plan | None
    ) -> NonVitalRequest:
        docked = cab is not None and Stage.DOCKED <= cab.progress.stage <= Stage.DWELLING
        standing = cab is not None and cab.velocity_m_s == 0
        return NonVitalRequest(
            loop_hour=now_ms // CYCLE_MS % LOOP_HOURS,
            selected_front_end=cab.front_end if cab else None,
            references=(self._reference(1, cab), self._reference(2, cab)),
            emergency_braking_not_requested=Wish.EMERGENCY_BRAKE not in self._wishes,
            parking_braking_not_requested=Wish.PARKING_BRAKE not in self._wishes,
            master_cc_core=master,
            route_set_not_needed=Wish.ROUTE_NOT_NEEDED in self._wishes,
            psd_operations=plan.psd_operations if plan else (None, None),
            ntp_time_s=NTP_EPOCH_S + now_ms // 1000 + self._ntp_shift_s,
            enabled_ports=(self._enabled_ports[End.END_1], self._enabled_ports[End.END_2]),
            nvid=self._nvid,
            cancel_signal=Wish.CANCEL_SIGNAL in self._wishes,
            overlap_release=docked,
            polled_cbis=plan.polled_cbis if plan else (),
            driver_acknowledges=standing and Wish.NO_ACKNOWLEDGEMENT not in self._wishes,
        )

    def _reference(self, number: int, cab: CabReport | None) -> ReferenceSpeed:
        if cab is None or self._lost_references[number]:
            return ReferenceSpeed()
        return ReferenceSpeed(True, abs(cab.velocity_m_s) < self._threshold_m_s)


def _with_bits(word: int, bits: int, value: bool) -> int:
    return word | bits if value else word & ~bits
