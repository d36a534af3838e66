"""The train's wires, as the two units of one end's VIOM report them."""

from dataclasses import dataclass

from atp_runtime.data.offline import INPUT_COUNT
from net.frames import FrameError, Rejection
from net.freshness import Dialogue
from net.loop_hours import INVALID_LOOP_HOUR, REPORT_AGE_MAX
from net.messages.onboard import ViomInputs


@dataclass(slots=True, init=False)
class UnitInput:
    viom_vital_inputs_available: bool
    viom_vital_inputs_age_cycles: int
    viom_vital_inputs_valid: bool
    _link: Dialogue
    _inputs: int
    _silent_cycles: int

    def __init__(self, validity_cycles: int) -> None:
        self.viom_vital_inputs_available = False
        self.viom_vital_inputs_age_cycles = REPORT_AGE_MAX
        self.viom_vital_inputs_valid = False
        self._link = Dialogue(validity_cycles)
        self._inputs = 0
        self._silent_cycles = REPORT_AGE_MAX

    @property
    def inputs(self) -> int:
        return self._inputs if self.viom_vital_inputs_valid else 0

    @property
    def loop_hour(self) -> int:
        return self._link.peer_hour

    def is_fresher_than(self, other: "UnitInput") -> bool:
        if self.viom_vital_inputs_valid != other.viom_vital_inputs_valid:
            return self.viom_vital_inputs_valid
        return self._silent_cycles < other._silent_cycles

    def advance(self) -> None:
        self.viom_vital_inputs_available = False
        self._silent_cycles += 1

    def receive(self, now: int, message: ViomInputs) -> None:
        """Rule: VIOMvitalInputsAvailable. A unit's message came, in order and with a fresh echo."""
        if message.inputs >> INPUT_COUNT:
            raise FrameError(Rejection.CONTENT)
        if not self._link.is_valid(now):
            self._silent_cycles = 0
        if self._link.hear(now, message.loop_hour, message.echoed_loop_hour):
            self.viom_vital_inputs_available = True
            self._inputs = message.inputs
            self._silent_cycles = 0

    def date(self, now: int) -> None:
        """A unit's inputs are as old as the loop hour that they echo, and lapse at a set age.

        Rules: VIOMvitalInputsAge, VIOMvitalInputsValid.
        """
        self.viom_vital_inputs_age_cycles = self._link.age_cycles(now)
        self.viom_vital_inputs_valid = self._link.is_valid(now)


@dataclass(slots=True, init=False)
class ViomInput:
    unit_a: UnitInput
    unit_b: UnitInput
    latest_viom_loop_hour: int
    identical_inputs: int

    def __init__(self, validity_cycles: int) -> None:
        self.unit_a = UnitInput(validity_cycles)
        self.unit_b = UnitInput(validity_cycles)
        self.latest_viom_loop_hour = INVALID_LOOP_HOUR
        self.identical_inputs = 0

    def advance(self) -> None:
        self.unit_a.advance()
        self.unit_b.advance()

    def conclude(self, now: int) -> None:
        """Rule: IdenticalInputs. A port is permissive if a unit with valid inputs says so."""
        self.unit_a.date(now)
        self.unit_b.date(now)
        self.identical_inputs = self.unit_a.inputs | self.unit_b.inputs
        self._choose_echo()

    def _choose_echo(self) -> None:
        """Rule: LatestVIOMLoopHour. The last hour believed is echoed, else the last one heard."""
        unit = self.unit_b if self.unit_b.is_fresher_than(self.unit_a) else self.unit_a
        self.latest_viom_loop_hour = unit.loop_hour
