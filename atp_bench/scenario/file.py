"""Finds and reads scenario files, and adds the events of the command line."""

import os
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Final

import configs
from atp_bench.errors import InputError, refuse_later_format, suggestion
from atp_bench.scenario.scenario import Departure, Event, Expectation, Scenario
from atp_bench.scenario.tables import (
    FORMAT,
    DepartureTable,
    EventTable,
    ExpectationTable,
    ScenarioTable,
)
from atp_bench.schema import validated
from atp_bench.text_files import plain, read_toml
from atp_bench.units import Dimension, duration_ms_at, parse_quantity

_FIELD_OF_KEY: Final = {"duration": "duration_ms", "headway": "headway_ms"}


def shipped_scenarios() -> list[str]:
    return sorted(path.stem for path in configs.SCENARIOS.glob("*.toml"))


def load_scenario(name_or_path: str) -> Scenario:
    """A shipped scenario, or else a file. Raises InputError."""
    path = _find(name_or_path)
    content = read_toml(path)
    if not content:
        raise InputError(f"{path}: is empty; a scenario has at least a 'description'")
    if "tracks" in content:
        raise InputError(f"{path}: is a project, not a scenario; name it with --project")
    refuse_later_format(path, content.get("format"), FORMAT)
    table = validated(ScenarioTable, content, path)
    scenario = _scenario(table, path.stem, str(path), path.absolute().parent)
    if problems := list(_naming_problems(scenario)):
        raise InputError("\n".join(problems))
    return scenario


def plain_scenario() -> Scenario:
    """The service with no event and no expectation."""
    table = ScenarioTable(description="The train serves each stop, with no scripted event.")
    return _scenario(table, "plain", "the command line", Path())


def chosen_scenario(name: str | None, project: str | None, line: Path | None) -> Scenario:
    """A project or a line replaces the scenario's own. With none of the three, it is the demo."""
    if project is None and line is None:
        return load_scenario("demo" if name is None else name)
    if project is not None and line is not None:
        raise InputError("--project and --line each name the line to run on; give only one")
    scenario = plain_scenario() if name is None else load_scenario(name)
    return scenario._replace(project=project or scenario.project, line=line)


def with_keys(scenario: Scenario, keys: Mapping[str, object], source: str) -> Scenario:
    """Overrides plain keys of the file with those that are not None. Raises InputError."""
    given = {key: value for key, value in keys.items() if value is not None}
    table = validated(ScenarioTable, given, Path(source))
    read = _scenario(table, scenario.name, source, Path())._asdict()
    fields = [_FIELD_OF_KEY.get(key, key) for key in given]
    return scenario._replace(**{field: read[field] for field in fields})


def with_events(scenario: Scenario, texts: Sequence[str]) -> Scenario:
    """Adds events written as `TRIGGER: ACTION`. Raises InputError."""
    return scenario._replace(events=(*scenario.events, *map(_option_event, texts)))


def _find(name_or_path: str) -> Path:
    shipped = shipped_scenarios()
    if name_or_path in shipped:
        return configs.SCENARIOS / f"{name_or_path}.toml"
    if name_or_path and os.path.lexists(name_or_path):
        path = Path(name_or_path)
        if path.is_dir():
            raise InputError(f"{path}: is a folder; name a scenario in it, or give it to --project")
        if path.suffix.lower() == ".json":
            raise InputError(f"{path}: a scenario is in TOML; name a track with --line")
        return path
    hint = suggestion(Path(name_or_path).stem, shipped) or " `atp scenarios` lists those shipped."
    raise InputError(f"{name_or_path!r} is neither a file nor a shipped scenario.{hint}")


def _scenario(table: ScenarioTable, name: str, source: str, folder: Path) -> Scenario:
    named_project = "project" in table.model_fields_set
    return Scenario(
        name=name,
        source=source,
        description=table.description,
        project=_project(table.project, folder) if named_project else table.project,
        line=None if table.line is None else _beside(folder, table.line),
        service=table.service,
        trains=None if table.trains is None else tuple(map(_departure, table.trains)),
        headway_ms=table.headway,
        settings=table.settings,
        duration_ms=table.duration,
        seed=table.seed,
        mode=table.mode,
        driver=table.driver,
        supervision=table.supervision,
        burst_interrupts=table.burst,
        allowance_ms=table.allowance,
        expected_violations=tuple(invariant.value for invariant in table.expected_violations),
        events=tuple(
            _event(event, f"{source}: events[{number}]")
            for number, event in enumerate(table.events, start=1)
        ),
        expectations=tuple(
            _expectation(expectation, f"{source}: expect[{number}]")
            for number, expectation in enumerate(table.expect, start=1)
        ),
    )


def _project(written: str, folder: Path) -> str:
    """A bare word stays a name, unless only the scenario's own folder has a project of it."""
    if Path(written).name == written != "..":
        shipped = {path.name for path in configs.PROJECTS.glob("*")}
        if written in shipped or not os.path.lexists(_beside(folder, written)):
            return written
    return str(_beside(folder, written))


def _beside(folder: Path, written: str) -> Path:
    """Reading joined each accent to its letter. A name on the disk may have them apart."""
    apart = folder / unicodedata.normalize("NFD", written)
    return apart if os.path.lexists(apart) else folder / written


def _departure(table: DepartureTable) -> Departure:
    return Departure(table.service, table.start, table.driver)


def _event(table: EventTable, place: str) -> Event:
    trigger = (table.after, table.at, table.position, table.when, table.every)
    return Event(place, tuple(table.do), table.name, *trigger, table.ends_run)


def _expectation(table: ExpectationTable, place: str) -> Expectation:
    (claim,) = table.claims
    condition = getattr(table, claim.value)
    return Expectation(place, claim, condition, table.after, table.until, table.within)


def _naming_problems(scenario: Scenario) -> Iterator[str]:
    named: dict[str, Event] = {}
    for event in scenario.events:
        if event.name is not None and named.setdefault(event.name, event) is not event:
            yield f"{event.place}.name: an earlier event is named {event.name!r} too"
    references = [(f"{event.place}.after", event.after) for event in scenario.events]
    for expectation in scenario.expectations:
        references.append((f"{expectation.place}.after", expectation.after))
        references.append((f"{expectation.place}.until", expectation.until))
    for place, name in references:
        if name is not None and name not in named:
            yield f"{place}: no event is named {name!r}.{suggestion(name, named)}"
    for event in named.values():
        if _waits_for_itself(event, named):
            yield f"{event.place}.after: {event.name!r} waits for itself, so it can never fire"


def _waits_for_itself(event: Event, named: dict[str, Event]) -> bool:
    waiting = event
    for _ in named:
        if waiting.after is None or waiting.after not in named:
            return False
        waiting = named[waiting.after]
        if waiting is event:
            return True
    return False


def _option_event(text: str) -> Event:
    place = f"--event {text!r}"
    trigger, _, action = (part.strip() for part in plain(text).partition(":"))
    if not action:
        raise InputError(f"{place}: expected 'TRIGGER: ACTION', like '40s: kill end1.cpu2'")
    with suppress(ValueError):
        parse_quantity(trigger, Dimension.DURATION)
        return Event(place, (action,), at_ms=duration_ms_at(place, trigger))
    with suppress(ValueError):
        return Event(place, (action,), position_m=float(parse_quantity(trigger, Dimension.LENGTH)))
    raise InputError(
        f"{place}: {trigger!r} is neither a time, like '40 s', nor a position, like '1.2 km'"
    )
