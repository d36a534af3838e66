"""Reads a project, with the defaults under it and a scenario's settings over it."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Final, NamedTuple

import configs
from atp_bench.errors import InputError, refuse_later_format, suggestion
from atp_bench.offline.equations import compile_equations
from atp_bench.offline.problems import Problems
from atp_bench.offline.settings import compile_settings
from atp_bench.offline.source import FORMAT, DutySource, ProjectSource
from atp_bench.schema import validated
from atp_bench.text_files import read_toml
from atp_runtime.data.offline import Equations
from atp_runtime.data.settings.atp_setting import AtpSetting
from net.records import Record, values_of

DEFAULT_TRAIN: Final = configs.PROJECTS / "default_train.toml"
DEFAULT_INPUTS: Final = configs.PROJECTS / "default_inputs.toml"


class Project(NamedTuple):
    path: Path
    source: ProjectSource
    settings: AtpSetting
    equations: Equations
    service: str
    followers: tuple[DutySource, ...] = ()
    """Its trains after the first, unless a service has been chosen."""

    @property
    def name(self) -> str:
        return self.source.name or self.path.resolve().parent.name

    @property
    def digest(self) -> str:
        """Of what the project means, so that a new comment does not make a build stale."""
        source = self.source.model_dump(exclude={"settings", "terms", "inputs"})
        meaning = [source, self.settings, self.equations, self.service, len(self.followers)]
        return hashlib.sha256(json.dumps(meaning, default=_for_json).encode()).hexdigest()


def _for_json(value: object) -> object:
    return values_of(value) if isinstance(value, Record) else str(value)


def read_project(
    path: Path,
    problems: Problems,
    service: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    overrides_source: str = "",
) -> Project:
    """Raises InputError if the line cannot even be examined; adds lesser faults to `problems`."""
    content = read_toml(path)
    if "tracks" not in content and content.keys() & {"events", "expect"}:
        raise InputError(f"{path}: is a scenario, not a project; `atp run` takes it")
    refuse_later_format(path, content.get("format"), FORMAT)
    if content.get("format") != FORMAT:
        found = f"is {content['format']!r}" if "format" in content else "is missing"
        raise InputError(f"{path}: format: {found}; this release reads `format = {FORMAT}`")
    content = _layered({"train": read_toml(DEFAULT_TRAIN)}, content)
    source = settings = None
    with problems.gathering():
        source = validated(ProjectSource, content, path)
    with problems.gathering():
        own = content.get("settings")
        own = own if isinstance(own, dict) else {}
        settings = compile_settings(own, str(path))
        if overrides:
            settings = compile_settings(_layered(own, overrides), overrides_source or "settings")
    if source is None or settings is None:
        raise problems.error()
    equations = compile_equations(source.terms, source.inputs, read_toml(DEFAULT_INPUTS), problems)
    services = [each.name for each in source.services]
    named = {f"trains[{n}].service": duty.service for n, duty in enumerate(source.trains, start=1)}
    for place, name in (named | {"services": services[0] if service is None else service}).items():
        if name not in services:
            problems.add(place, no_such_service(name, services))
    if source.trains and source.trains[0].start:
        problems.add("trains[1].start", "the run begins with the first train, so this must be 0 s")
    if service is not None:
        return Project(path, source, settings, equations, service)
    first = source.trains[0].service if source.trains else services[0]
    return Project(path, source, settings, equations, first, source.trains[1:])


def no_such_service(name: str, services: Sequence[str]) -> str:
    hint = suggestion(name, services) or f" It has {', '.join(map(repr, services))}."
    return f"there is no service {name!r}.{hint}"


def _layered(under: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    """Tables that both have are merged key by key."""
    merged = {**under, **over}
    for key, table in under.items():
        if isinstance(table, dict) and isinstance(merged[key], dict):
            merged[key] = table | merged[key]
    return merged
