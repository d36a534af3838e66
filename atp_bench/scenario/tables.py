"""The schema of a scenario file."""

from typing import Annotated, Any, Final, Literal, Self

from pydantic import BeforeValidator, Field, StrictBool, StrictInt, field_validator, model_validator

from atp_bench.monitor.violations import Invariant
from atp_bench.scenario.scenario import Claim, Supervision, check_count
from atp_bench.schema import ANY_CASE, Metres, Milliseconds, Table
from cpu_emul.node import DriverStyle, RunOptions
from net.vocabulary import CYCLE_MS, INTERRUPTS_PER_CYCLE

FORMAT: Final = 1
MAX_EVENTS: Final = 2000
"""And as many expectations."""
_DEFAULTS: Final = RunOptions()


def _trimmed(written: object) -> object:
    return written.strip() if isinstance(written, str) else written


def _listed(written: object) -> object:
    if not isinstance(written, str | list):
        raise ValueError("expected a text in quotes, or a list of them")
    return [written] if isinstance(written, str) else written


def _one_or_more(item: Any) -> BeforeValidator:
    return BeforeValidator(_listed, json_schema_input_type=item | list[item])


_Text = Annotated[str, Field(min_length=1), BeforeValidator(_trimmed)]
_Mode = Annotated[Literal["lockstep", "realtime", "sim"], ANY_CASE]
_Invariant = Annotated[Invariant, ANY_CASE]


class EventTable(Table):
    at: Milliseconds | None = None
    position: Metres | None = None
    when: _Text | None = None
    after: _Text | None = None
    do: Annotated[list[_Text], _one_or_more(_Text)] = Field(default_factory=list)
    name: _Text | None = None
    every: Milliseconds | None = None
    ends_run: StrictBool = False

    @model_validator(mode="after")
    def _has_one_trigger_and_a_purpose(self) -> Self:
        triggers = self.model_fields_set & {"at", "position", "when"}
        if len(triggers) > 1 or not (triggers or self.after):
            raise ValueError("an event takes exactly one of 'at', 'position' and 'when'")
        if self.every is not None and not (self.when and self.every and self.every % CYCLE_MS == 0):
            raise ValueError(f"'every' needs a 'when', and whole cycles of {CYCLE_MS} ms")
        if not (self.do or self.name or self.ends_run):
            raise ValueError("an event needs an action in 'do', or a 'name' to serve as a marker")
        return self


class ExpectationTable(Table):
    then: _Text | None = None
    always: _Text | None = None
    never: _Text | None = None
    after: _Text | None = None
    until: _Text | None = None
    within: Milliseconds | None = None

    @property
    def claims(self) -> list[Claim]:
        return [claim for claim in Claim if claim.value in self.model_fields_set]

    @model_validator(mode="after")
    def _makes_one_claim(self) -> Self:
        if len(self.claims) != 1:
            raise ValueError("an expectation takes exactly one of 'then', 'always' and 'never'")
        if self.until is not None and self.until == self.after:
            raise ValueError("'after' and 'until' name the same event, which leaves no time")
        return self


class DepartureTable(Table):
    service: _Text | None = None
    start: Milliseconds | None = None
    driver: Annotated[DriverStyle, ANY_CASE] | None = None


def _departures(written: object) -> object:
    count = len(written) if isinstance(written, list) else written
    if type(count) is not int:
        raise ValueError("expected a number of trains, or a table for each")
    check_count(count)
    return written if isinstance(written, list) else [{}] * count


_Trains = Annotated[
    list[DepartureTable],
    BeforeValidator(_departures, json_schema_input_type=int | list[DepartureTable]),
]


class ScenarioTable(Table):
    format: Annotated[StrictInt, Field(ge=1)] = FORMAT
    description: Annotated[str, BeforeValidator(_trimmed)] = ""
    project: _Text = "demo"
    line: _Text | None = None
    service: _Text | None = None
    trains: _Trains | None = None
    headway: Milliseconds | None = None
    settings: dict[str, Any] = Field(default_factory=dict)
    duration: Milliseconds | None = None
    seed: Annotated[StrictInt, Field(ge=0, lt=2**63)] = _DEFAULTS.seed
    mode: _Mode | None = None
    driver: Annotated[DriverStyle, ANY_CASE] = _DEFAULTS.driver
    supervision: Annotated[Supervision, ANY_CASE] | None = None
    burst: StrictInt = _DEFAULTS.burst_interrupts
    allowance: Milliseconds | None = None
    expected_violations: Annotated[list[_Invariant], _one_or_more(_Invariant)] = Field(
        default_factory=list
    )
    events: list[EventTable] = Field(default_factory=list, max_length=MAX_EVENTS)
    expect: list[ExpectationTable] = Field(default_factory=list, max_length=MAX_EVENTS)

    @field_validator("events", "expect", mode="before")
    @classmethod
    def _is_a_list_of_tables(cls, written: object) -> object:
        if not isinstance(written, list) or not all(isinstance(item, dict) for item in written):
            raise ValueError("expected tables, each under a heading in double brackets: [[...]]")
        return written

    @field_validator("trains")
    @classmethod
    def _starts_with_the_first(cls, trains: list[DepartureTable]) -> list[DepartureTable]:
        if trains[0].start:
            raise ValueError("the run begins with the first train, so its 'start' must be 0 s")
        return trains

    @field_validator("duration")
    @classmethod
    def _lasts_a_cycle(cls, duration_ms: int) -> int:
        if duration_ms < CYCLE_MS:
            raise ValueError(f"must be at least one cycle, {CYCLE_MS} ms")
        return duration_ms

    @field_validator("burst")
    @classmethod
    def _divides_the_cycle(cls, burst: int) -> int:
        if burst < 1 or INTERRUPTS_PER_CYCLE % burst:
            raise ValueError(f"must divide the {INTERRUPTS_PER_CYCLE} interrupts of a cycle")
        return burst

    @model_validator(mode="after")
    def _has_one_line(self) -> Self:
        if {"project", "line"} <= self.model_fields_set:
            raise ValueError("give 'project' or 'line', not both: a project has its own line")
        return self
