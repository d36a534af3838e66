"""Which faults, brake causes and state transitions a run reaches, and which there are to reach."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Final

from atp_bench.campaign.schedule import KINDS
from atp_bench.campaign.summary import Topic
from atp_bench.recording.signals import Signals, Value
from atp_runtime.brake_causes import EmergencyCause, ParkingCause
from atp_runtime.etcs import modes
from net.topology import cpu_name, prefixed
from net.vocabulary import Cpu, End

FAULTS: Final = "faults"
BRAKE_CAUSES: Final = "brake_causes"
TRANSITIONS: Final = "transitions"
Reached = dict[str, list[str]]
"""For each of the three topics."""

_WAITING: Final = "waiting_cog_position_code_ready"
MACHINES: Final[dict[str, dict[str, tuple[str, ...]]]] = {
    "odometer_state": {
        "not_initialized": ("invalid", _WAITING),
        _WAITING: ("not_initialized", "invalid", "initialized"),
        "initialized": ("invalid",),
        "invalid": ("not_initialized",),
    },
    "motion_over_estimation_state": {
        "coasting": ("braking", "sliding"),
        "braking": ("coasting", "sliding"),
        "sliding": ("coasting", "braking", "skidding"),
        "skidding": ("coasting",),
    },
    "motion_under_estimation_state": {
        "coasting": ("motoring", "slipping"),
        "motoring": ("coasting", "slipping"),
        "slipping": ("coasting", "motoring", "skidding"),
        "skidding": ("coasting",),
    },
    "calibration_state": {
        "cali_waiting": ("cali_measuring",),
        "cali_measuring": ("cali_waiting", "cali_validating"),
        "cali_validating": ("cali_waiting", "cali_completed"),
    },
    "localization_state": {
        "not_localized": ("moving_init", "localized_not_confirmed", "localized_confirmed"),
        "moving_init": ("not_localized", "localized_not_confirmed", "localized_confirmed"),
        "localized_not_confirmed": ("not_localized", "localized_confirmed"),
        "localized_confirmed": ("not_localized", "localized_not_confirmed"),
    },
    "etcs_mode": {
        mode.name.lower(): tuple(
            dict.fromkeys(
                way.target.name.lower() for way in modes.TRANSITIONS if mode in way.sources
            )
        )
        for mode in modes.Mode
    },
}
"""For each state variable, the states that can follow each of its states."""


def _transition(variable: str, before: Value, after: Value) -> str:
    return f"{variable}: {before} -> {after}"


TARGETS: Final[Reached] = {
    FAULTS: [kind.name for kind in KINDS],
    BRAKE_CAUSES: [cause.value for cause in (*EmergencyCause, *ParkingCause)],
    TRANSITIONS: [
        _transition(variable, before, after)
        for variable, machine in MACHINES.items()
        for before, followers in machine.items()
        for after in followers
    ],
}


def tally(runs: Iterable[Mapping[str, list[str]]]) -> dict[str, Topic]:
    counts: dict[str, Counter[str]] = {topic: Counter() for topic in TARGETS}
    for reached in runs:
        for topic, names in reached.items():
            counts[topic].update(names)
    return {
        topic: Topic(
            dict(sorted(counted.items())), [name for name in TARGETS[topic] if name not in counted]
        )
        for topic, counted in counts.items()
    }


class CoreWatch:
    """Follows one CPU of each core: its twin either agrees with it or stops."""

    def __init__(self, signals: Signals, trains: int = 1) -> None:
        cpus = [prefixed(n + 1, cpu_name(end, Cpu.CPU_1)) for n in range(trains) for end in End]
        self._states = {
            (cpu, variable): signals.reader(f"{cpu}.{variable}")
            for cpu in cpus
            for variable in MACHINES
        }
        self._causes = [
            signals.reader(f"{cpu}.{brake}_causes")
            for cpu in cpus
            for brake in ("emergency", "parking")
        ]
        self._before: dict[tuple[str, str], Value] = {}
        self.brake_causes: set[str] = set()
        self.transitions: set[str] = set()

    def look(self) -> None:
        """A CPU shows no state while it boots, so a reboot is no transition."""
        for read in self._causes:
            self.brake_causes.update(str(read() or "").split())
        for key, read in self._states.items():
            before, after = self._before.get(key), read()
            if before != after:
                self._before[key] = after
                if before is not None and after is not None:
                    self.transitions.add(_transition(key[1], before, after))
