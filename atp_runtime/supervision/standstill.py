"""The choice of brake for a hazard, which a project makes for a train that stands."""

from atp_runtime.data.settings.supervision import ImmoBehaviour


def brakes_for(
    hazard: bool, behaviour: ImmoBehaviour, train_filtered_stopped: bool, eb_was_on: bool
) -> tuple[bool, bool]:
    """Whether to ask for the emergency brake, and whether for the parking brake."""
    if not hazard:
        return False, False
    if not train_filtered_stopped or behaviour is ImmoBehaviour.EMERGENCY_BRAKE:
        return True, False
    if behaviour is ImmoBehaviour.EMERGENCY_BRAKE_WHEN_TRIGGERED:
        return eb_was_on, False
    return False, True
