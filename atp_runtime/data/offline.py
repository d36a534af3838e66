"""The project's logical inputs: Boolean equations that the offline tool compiled."""

from enum import IntEnum
from typing import Final

from net.fields import field_names
from net.records import Record
from net.vocabulary import End

INPUT_COUNT: Final = 32
INPUTS_AT: Final = {End.END_1: 0, End.END_2: INPUT_COUNT}
NVID_AT: Final = 2 * INPUT_COUNT
NVID_COUNT: Final = 40
PERMISSIVE_ZONES_AT: Final = NVID_AT + NVID_COUNT
ZONE_INPUT_COUNT: Final = 8
NOT_RESTRICTIVE_ZONES_AT: Final = PERMISSIVE_ZONES_AT + ZONE_INPUT_COUNT
OPERAND_COUNT: Final = NOT_RESTRICTIVE_ZONES_AT + ZONE_INPUT_COUNT
"""The operands are the bits of one word; the constants above say where each group starts."""


class LogicalInputs(Record):
    """The value of each equation. The defaults are the restrictive ones."""

    driver_in_cab_1: bool = False
    driver_in_cab_2: bool = False
    block_mode_used: bool = False
    bm_variant_valid_while_temporally_valid: bool = False
    bm_overlap_releasable_sendable: bool = False
    tsr_control_inhibition: bool = False
    atc_controlled_train: bool = False
    route_set_not_needed_sendable: bool = False
    signal_override_sendable: bool = False
    motion_protection_inhibition: bool = False
    rmr_selected_driving_mode: bool = False
    condition_for_rm_limit_speed_1: bool = False
    condition_for_rm_limit_speed_2: bool = False
    condition_for_rm_limit_speed_3: bool = False
    condition_for_rm_limit_speed_4: bool = False
    long_distance_reverse_authorized: bool = False
    no_undetectable_danger_1: bool = False
    no_undetectable_danger_2: bool = False
    train_unit_integrity: bool = False
    coupled_by_end_1: bool = False
    coupled_by_end_2: bool = False
    not_coupled_by_end_1: bool = False
    not_coupled_by_end_2: bool = False
    train_emergency_brake_applied: bool = False
    train_parking_brake_applied: bool = False
    all_train_doors_closed_and_locked: bool = False
    emergency_handle_not_pulled_side: bool = False
    emergency_handle_not_pulled_end_1: bool = False
    emergency_handle_not_pulled_end_2: bool = False
    inhibit_control_train_doors_status: bool = False
    inhibit_protection_moving_without_tdcl: bool = False
    inhibit_protection_evacuation_in_distance: bool = False
    inhibit_protection_evacuation_with_stop: bool = False
    inhibit_control_psd_status: bool = False
    inhibit_control_psd_opening: bool = False
    not_coerced_restrictive_1: bool = False
    not_coerced_restrictive_2: bool = False
    not_coerced_restrictive_3: bool = False
    not_coerced_restrictive_4: bool = False
    coerced_permissive_1: bool = False
    coerced_permissive_2: bool = False
    coerced_permissive_3: bool = False
    coerced_permissive_4: bool = False


class Operation(IntEnum):
    """A step of a program in postfix order. A step of 0 or more pushes that operand instead."""

    FALSE = -1
    TRUE = -2
    NOT = -3
    AND = -4
    OR = -5
    LATCH = -6
    """Pops hold, then set; pushes `hold and (set or its own previous value)`."""


class Equations(Record):
    programs: tuple[tuple[int, ...], ...]
    """One for each field of LogicalInputs, in order."""


_TAKES: Final[dict[int, int]] = {
    Operation.FALSE: 0,
    Operation.TRUE: 0,
    Operation.NOT: 1,
    Operation.AND: 2,
    Operation.OR: 2,
    Operation.LATCH: 2,
}


def is_well_formed(equations: Equations) -> bool:
    """Whether there is a program for each logical input, and each leaves exactly one value."""
    programs = equations.programs
    return len(programs) == len(field_names(LogicalInputs)) and all(
        map(_leaves_one_value, programs)
    )


def _leaves_one_value(program: tuple[int, ...]) -> bool:
    depth = 0
    for step in program:
        takes = 0 if 0 <= step < OPERAND_COUNT else _TAKES.get(step)
        if takes is None or takes > depth:
            return False
        depth += 1 - takes
    return depth == 1


class Offline:
    """The linked equations, with the state of their latches."""

    def __init__(self, equations: Equations) -> None:
        self._programs = equations.programs
        self._set_latches: set[tuple[int, int]] = set()
        self._words: tuple[int, ...] = ()
        self._values = LogicalInputs()

    def evaluate(
        self,
        end_1_inputs: int,
        end_2_inputs: int,
        nvid: int,
        permissive_zones: int,
        not_restrictive_zones: int,
    ) -> LogicalInputs:
        """Rule: Offline. Each argument is a word of bits; bits beyond its group are ignored."""
        words = end_1_inputs, end_2_inputs, nvid, permissive_zones, not_restrictive_zones
        if words == self._words:  # A latch settles in one evaluation.
            return self._values
        self._words = words
        operands = (
            _group(end_1_inputs, INPUTS_AT[End.END_1], INPUT_COUNT)
            | _group(end_2_inputs, INPUTS_AT[End.END_2], INPUT_COUNT)
            | _group(nvid, NVID_AT, NVID_COUNT)
            | _group(permissive_zones, PERMISSIVE_ZONES_AT, ZONE_INPUT_COUNT)
            | _group(not_restrictive_zones, NOT_RESTRICTIVE_ZONES_AT, ZONE_INPUT_COUNT)
        )
        self._values = LogicalInputs(
            *[self._run(index, operands) for index in range(len(self._programs))]
        )
        return self._values

    def _run(self, index: int, operands: int) -> bool:
        stack: list[bool] = []
        for place, step in enumerate(self._programs[index]):
            if step >= 0:
                stack.append(bool(operands >> step & 1))
            elif step in (Operation.FALSE, Operation.TRUE):
                stack.append(step == Operation.TRUE)
            elif step == Operation.NOT:
                stack.append(not stack.pop())
            elif step == Operation.AND:
                stack.append(stack.pop() & stack.pop())
            elif step == Operation.OR:
                stack.append(stack.pop() | stack.pop())
            else:
                stack.append(self._latch((index, place), hold=stack.pop(), set_=stack.pop()))
        return stack.pop()

    def _latch(self, latch: tuple[int, int], *, hold: bool, set_: bool) -> bool:
        if not hold:
            self._set_latches.discard(latch)
        elif set_:
            self._set_latches.add(latch)
        return latch in self._set_latches


def _group(bits: int, first: int, count: int) -> int:
    return (bits & (1 << count) - 1) << first
