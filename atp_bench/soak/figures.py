"""What a soak adds to summary.json."""

from dataclasses import dataclass, field

from atp_bench.run.summary import Summary


@dataclass(frozen=True, slots=True)
class Percentiles:
    count: int
    p50: float
    p90: float
    p99: float
    p999: float
    max: float


@dataclass(frozen=True, slots=True)
class Headway:
    """Between successive arrivals at the same call."""

    count: int
    least: float
    median: float
    greatest: float


@dataclass(frozen=True, slots=True)
class Delay:
    """Of each leg, from arrival to arrival, over the best time that any train has made on it."""

    count: int
    mean: float
    worst: float


@dataclass(frozen=True, slots=True)
class Usage:
    time_s: float
    memory_mb: float
    open_files: int

    def peak(self, later: "Usage") -> "Usage":
        memory_mb = max(self.memory_mb, later.memory_mb)
        return Usage(self.time_s, memory_mb, max(self.open_files, later.open_files))


@dataclass(slots=True)
class Period:
    from_s: float
    to_s: float
    cycles: int = 0
    """Those of each train, since it first came into service."""
    available_cycles: int = 0
    redundant_cycles: int = 0
    emergency_brakes: int = 0
    longest_cycle_ms: float = 0.0
    longest_stall_ms: float = 0.0

    def joined(self, later: "Period") -> "Period":
        return Period(
            self.from_s,
            later.to_s,
            self.cycles + later.cycles,
            self.available_cycles + later.available_cycles,
            self.redundant_cycles + later.redundant_cycles,
            self.emergency_brakes + later.emergency_brakes,
            max(self.longest_cycle_ms, later.longest_cycle_ms),
            max(self.longest_stall_ms, later.longest_stall_ms),
        )


@dataclass(frozen=True, slots=True)
class Leak:
    process: str
    resource: str
    """A field of `Usage`."""
    from_s: float
    to_s: float
    growth: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Figures:
    availability: float | None
    """The share of cycles, from the first, in which a train is under the ATP and not braked."""
    redundancy: float | None
    """The share of the same cycles in which either core could run the train."""
    rounds: int
    """Of faults, each healed and followed by an arrival of each train."""
    faults: int
    reboots: int
    emergency_brakes: int
    brake_causes: dict[str, int]
    diagnoses: int
    host_stalls: int
    longest_stall_s: float
    brake_reaction_ms: Percentiles | None
    takeover_ms: Percentiles | None
    cycle_ms: Percentiles | None
    processes: dict[str, list[Usage]]
    leaks: list[Leak]
    recorded_s: list[tuple[float, float]]
    periods: list[Period] = field(default_factory=list)
    headway_s: Headway | None = None
    delay_s: Delay | None = None


@dataclass(slots=True, kw_only=True)
class SoakSummary(Summary):
    """The lists of a run's summary hold only their latest entries. The figures count them all."""

    soak: Figures
