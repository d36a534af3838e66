"""Whether another train is coupled to this one."""

from atp_runtime.data.offline import LogicalInputs


def free_ends(logical: LogicalInputs) -> tuple[bool, bool]:
    """Rule: CoupledByEnd. An end is free only if the coupling of the whole train is known.

    Each end has an input for coupled and one for not coupled, which must disagree. A train coupled
    at both ends is not a known state. A project without such wires sets the equations to constants.
    """
    free_1, free_2 = logical.not_coupled_by_end_1, logical.not_coupled_by_end_2
    known = free_1 != logical.coupled_by_end_1 and free_2 != logical.coupled_by_end_2
    return known and free_1, known and free_2
