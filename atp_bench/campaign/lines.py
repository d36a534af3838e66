"""The lines that a campaign runs on. Each travels as its source, so a worker needs no file."""

from collections.abc import Sequence
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Final, NamedTuple

import tomli_w

import configs
from atp_bench.campaign.random_line import Document, random_line
from atp_bench.errors import InputError
from atp_bench.offline.build import build_project, find_project, prepare_build
from atp_bench.offline.source import PROJECT_FILE
from atp_bench.offline.ttobench import import_track
from atp_bench.scenario.file import plain_scenario
from atp_bench.scenario.scenario import Supervision
from atp_bench.text_files import read_toml
from cpu_emul.layout import Call
from cpu_emul.site import Site

_RANDOM_SHARE: Final = 0.5
_FOR_ONE_TRAIN: Final = ("demo", "junction")
_FOR_SEVERAL: Final = ("demo", "metro")
"""Of the shipped projects. A change here would give each seed another run."""
SHARING: Final = "it must call at no place twice in a lap, and have more calls a lap than trains"


class Line(NamedTuple):
    name: str
    source: Document
    is_shipped: bool = False

    def write(self, folder: Path, train: Document) -> None:
        """As a project, with these values over its train's."""
        source = self.source | {"name": self.name, "train": self.source.get("train", {}) | train}
        folder.mkdir(parents=True, exist_ok=True)
        (folder / PROJECT_FILE).write_text(tomli_w.dumps(source), encoding="utf-8")

    def build(self, service: str, supervision: Supervision | None = None) -> Site:
        with TemporaryDirectory(prefix="atp-line-") as scratch:
            self.write(Path(scratch), {})
            overrides = plain_scenario()._replace(supervision=supervision).overrides
            return prepare_build(
                Path(scratch), Path(scratch, "build"), overrides, self.name, service=service
            )

    def services_for(self, trains: int) -> list[str]:
        """Raises InputError if there is none."""
        names: list[str] = [service["name"] for service in self.source["services"]]
        if trains == 1:
            return names
        services = self.build(names[0]).services
        if shared := [name for name, calls in services if can_share(calls, trains)]:
            return shared
        raise InputError(f"{self.name}: has no service that {trains} trains can share; {SHARING}")


def can_share(calls: Sequence[Call], trains: int) -> bool:
    """Trains that come back to a place may meet head on, and a full circle cannot move."""
    repeats = calls[-1].repeats
    lap = [(call.platform, None if call.platform else call.place.block) for call in calls[repeats:]]
    return trains == 1 or (len(set(lap)) == len(lap) and not (repeats and trains >= len(lap)))


def draw_line(chance: Random, trains: int) -> Line:
    if chance.random() < _RANDOM_SHARE:
        return Line("random", random_line(chance))
    name = chance.choice(_FOR_ONE_TRAIN if trains == 1 else _FOR_SEVERAL)
    return Line(name, read_toml(configs.PROJECTS / name / PROJECT_FILE), is_shipped=True)


def users_line(project: str | None, track: Path | None) -> Line | None:
    """Checks it, so that its errors name the user's own file. Raises InputError."""
    if project is not None and track is not None:
        raise InputError("--project and --line each name the line to run on; give only one")
    with TemporaryDirectory(prefix="atp-line-") as scratch:
        if track is not None:
            found = import_track(track, Path(scratch, "imported"))
        elif project is not None:
            found = find_project(project)
        else:
            return None
        site = build_project(found, Path(scratch, "build"))
        source = read_toml(found / PROJECT_FILE if found.is_dir() else found)
        return Line(site.name, source, is_shipped=found == configs.PROJECTS / site.name)
