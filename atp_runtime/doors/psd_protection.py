"""The brakes that keep a train still while the platform doors beside it may be open."""

from dataclasses import dataclass

from atp_runtime.data.offline import LogicalInputs
from atp_runtime.data.settings.doors import DoorSettings
from net.messages.onboard import PsdView


@dataclass(slots=True)
class PsdProtection:
    _settings: DoorSettings
    all_psd_closed_and_locked: bool = False
    departure_without_psd_closed: bool = False
    eb_for_departure_without_psd_closed: bool = False
    pb_for_psd_not_closed_and_locked: bool = False
    eb_for_pb_not_applied_due_to_psd: bool = False
    psd_opening_command_valid: bool = False
    pb_for_psd_opened_and_supervised_by_atp: bool = False
    _unbraked_cycles: int = 0
    _opening_cycles_left: int = 0

    def step(
        self,
        logical: LogicalInputs,
        psds: tuple[PsdView | None, PsdView | None],
        *,
        stopped: bool,
        departing: bool,
        opening_command: bool,
    ) -> None:
        """Rule: AllPSDclosedAndLocked. While the train stands or starts, this says that every
        platform door beside it is proven closed."""
        psd_a, psd_b = psds
        self.all_psd_closed_and_locked = (
            (stopped or departing)
            and (psd_a is None or psd_a.closed)
            and (psd_b is None or psd_b.closed)
        )
        self._stop_departure(departing, logical)
        self._hold_train(stopped, logical)
        self._check_parking_brake(logical)
        self._hold_after_opening(opening_command, logical)

    def _stop_departure(self, departing: bool, logical: LogicalInputs) -> None:
        """Rule: EBforDepartureWithoutPSDclosed. A train that starts beside platform doors that
        are not proven closed gets the emergency brake."""
        self.departure_without_psd_closed = departing and not self.all_psd_closed_and_locked
        self.eb_for_departure_without_psd_closed = (
            self.departure_without_psd_closed and not logical.inhibit_control_psd_status
        )

    def _hold_train(self, stopped: bool, logical: LogicalInputs) -> None:
        """Rule: PBforPSDnotClosedAndLocked. A train that stands beside platform doors that are
        not proven closed gets the parking brake."""
        self.pb_for_psd_not_closed_and_locked = (
            stopped
            and not self.all_psd_closed_and_locked
            and not logical.inhibit_control_psd_status
        )

    def _check_parking_brake(self, logical: LogicalInputs) -> None:
        """Rule: EBforPBnotAppliedDueToPSD. The emergency brake comes on if the train does not
        report in time the parking brake that the platform doors ask for.

        A train arrives with the doors' state unknown, so without that time every stop would end
        in an emergency brake.
        """
        unbraked = self.pb_for_psd_not_closed_and_locked and not logical.train_parking_brake_applied
        self._unbraked_cycles = self._unbraked_cycles + 1 if unbraked else 0
        self.eb_for_pb_not_applied_due_to_psd = (
            self._unbraked_cycles > self._settings.psd_parking_brake_latency_cycles
        )

    def _hold_after_opening(self, opening_command: bool, logical: LogicalInputs) -> None:
        """Rule: PBforPSDopenedAndSupervisedByATP. The parking brake is on while platform doors
        are ordered open, and for as long afterwards as that order could still take effect."""
        self.psd_opening_command_valid = opening_command or self._opening_cycles_left > 0
        if opening_command:
            self._opening_cycles_left = self._settings.psd_opening_command_validity_cycles
        elif self._opening_cycles_left > 0:
            self._opening_cycles_left -= 1
        self.pb_for_psd_opened_and_supervised_by_atp = (
            self.psd_opening_command_valid and not logical.inhibit_control_psd_opening
        )
