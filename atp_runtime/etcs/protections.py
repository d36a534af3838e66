"""The brakes for a train that moves where it should not."""

from dataclasses import dataclass, field

from atp_runtime.etcs.modes import Mode
from atp_runtime.etcs.situation import Situation
from atp_runtime.etcs.system_data import NationalValues


@dataclass(slots=True)
class _Guard:
    """Measures how far the train may have moved each way, net of what it surely moved back."""

    forward_mm: int = 0
    backward_mm: int = 0
    braking: bool = False

    def step(self, situation: Situation, ahead_mm: int | None, back_mm: int | None) -> bool:
        """The two are what is allowed each way; None for no bound."""
        motion = situation.motion
        self.forward_mm = 0 if ahead_mm is None else max(self.forward_mm + motion.max_mm, 0)
        self.backward_mm = 0 if back_mm is None else max(self.backward_mm - motion.min_mm, 0)
        if self.braking and situation.standstill and situation.desk.acknowledges:
            self.forward_mm = self.backward_mm = 0
            self.braking = False
        self.braking |= self.forward_mm > (ahead_mm or 0) or self.backward_mm > (back_mm or 0)
        return self.braking


@dataclass(slots=True)
class MovementProtections:
    _national: NationalValues
    etcs_eb_for_roll_away: bool = False
    etcs_eb_for_reverse_movement: bool = False
    etcs_eb_for_standstill: bool = False
    _roll_away: _Guard = field(default_factory=_Guard)
    _reverse: _Guard = field(default_factory=_Guard)
    _standstill: _Guard = field(default_factory=_Guard)

    def step(self, situation: Situation, mode: Mode) -> None:
        self._guard_roll_away(situation, mode)
        self._guard_reverse(situation, mode)
        self._guard_standstill(situation, mode)

    def _guard_roll_away(self, situation: Situation, mode: Mode) -> None:
        """Rule: EtcsRollAwayProtection. A train that moves more than D_NVROLL against its direction
        controller is braked, until it stands and the driver acknowledges."""
        allowed_mm = None if mode in (Mode.SB, Mode.TR) else self._national.roll_away_distance_mm
        direction = situation.desk.direction
        self.etcs_eb_for_roll_away = self._roll_away.step(
            situation, None if direction > 0 else allowed_mm, None if direction < 0 else allowed_mm
        )

    def _guard_reverse(self, situation: Situation, mode: Mode) -> None:
        """Rule: EtcsReverseMovementProtection. A train that moves more than D_NVROLL against its
        authority is braked likewise. After a trip it may only set back, by a set distance."""
        ahead_mm = back_mm = None
        if mode is Mode.PT:
            ahead_mm = self._national.roll_away_distance_mm
            back_mm = self._national.post_trip_distance_mm
        elif mode not in (Mode.SB, Mode.TR):
            back_mm = self._national.roll_away_distance_mm
        self.etcs_eb_for_reverse_movement = self._reverse.step(situation, ahead_mm, back_mm)

    def _guard_standstill(self, situation: Situation, mode: Mode) -> None:
        """Rule: EtcsStandstillSupervision. In stand-by, a train that moves more than D_NVROLL
        either way is braked likewise."""
        allowed_mm = self._national.roll_away_distance_mm if mode is Mode.SB else None
        self.etcs_eb_for_standstill = self._standstill.step(situation, allowed_mm, allowed_mm)

    def change_mode(self) -> None:
        """What was allowed in one mode is not held against the train in the next."""
        self._reverse.forward_mm = self._reverse.backward_mm = 0
