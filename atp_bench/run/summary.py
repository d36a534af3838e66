"""summary.json: what a run comes to. Times are in seconds of the run."""

from dataclasses import dataclass, field
from typing import Final, Literal

from net.build import Build

FORMAT: Final = 1
Verdict = Literal["pass", "fail", "inconclusive", "interrupted"]


@dataclass(frozen=True, slots=True)
class Breach:
    time_s: float
    invariant: str
    message: str
    party: str = ""
    """Who is at fault."""
    expected: bool = False
    stall_s: float | None = None
    """When the host stall began that can explain it."""
    train: str = "t1"
    """Empty for a breach of the ground's that concerns none of several trains in particular."""


@dataclass(frozen=True, slots=True)
class Fault:
    time_s: float
    action: str


@dataclass(frozen=True, slots=True)
class Brake:
    time_s: float
    causes: list[str]
    train: str = "t1"


@dataclass(frozen=True, slots=True)
class Journey:
    """Of one equipped train."""

    name: str
    stops_served: int
    distance_m: float
    emergency_brakes: int
    entered_s: float | None
    """None if the run ended before its time had come and its place was free."""
    left_s: float | None


@dataclass(frozen=True, slots=True)
class Check:
    """An expectation of the scenario, or an event that never fired."""

    what: str
    passed: bool
    time_s: float | None
    detail: str
    stall_s: float | None = None
    """When the host stall began that can explain its failure."""


@dataclass(frozen=True, slots=True)
class Diagnosis:
    """A CPU has stopped, or holds its outputs restrictive."""

    time_s: float
    node: str
    led: str
    message: str


@dataclass(frozen=True, slots=True)
class LooseBound:
    """A key of the project's `[bounds]` that allows more than its default."""

    name: str
    value: float
    default: float
    unit: str


@dataclass(slots=True)
class Stall:
    """The host did not run one node or more."""

    time_s: float
    length_s: float
    effect: str = ""
    """What it did to the train, if anything. Filled in when the run ends."""

    @property
    def end_s(self) -> float:
        return self.time_s + self.length_s


@dataclass(slots=True, kw_only=True)
class Summary:
    format: int = FORMAT
    verdict: Verdict
    scenario: str
    description: str = ""
    project: str
    mode: str
    seed: int
    build: Build = "plain"
    simulated_s: float
    wall_s: float
    digest: str
    """Of every vital output, with its time: equal in `sim` and `lockstep`."""
    stops_served: int
    distance_m: float
    mean_running_speed_kmh: float
    """The distance over the time in motion."""
    trains: list[Journey] = field(default_factory=list)
    """The three figures above are the first's."""
    least_gap_m: float | None = None
    """Between any two trains, along the track."""
    violations: list[Breach] = field(default_factory=list)
    expectations: list[Check] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    emergency_brakes: list[Brake] = field(default_factory=list)
    service_brakes: list[Brake] = field(default_factory=list)
    """Those that the ATP commanded on a moving train, with no emergency brake on."""
    diagnoses: list[Diagnosis] = field(default_factory=list)
    host_stalls: list[Stall] = field(default_factory=list)
    loose_bounds: list[LooseBound] = field(default_factory=list)
    folder: str


def expectation_of(invariant: str) -> str:
    """The `what` of the check that an expected violation came about."""
    return f"a violation of {invariant}"
