"""Everything that is settled, and checked, before a run's folder is made or a process started."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Final, NamedTuple

from atp_bench.actions.catalogue import FORMS
from atp_bench.actions.grammar import parse_action
from atp_bench.offline.build import find_project, prepare_build
from atp_bench.offline.ttobench import import_track
from atp_bench.recording.layout import SampleLayout, current_layouts
from atp_bench.recording.signals import Signals
from atp_bench.run.mode import Mode
from atp_bench.scenario.file import Scenario
from atp_bench.scenario.script import Script
from cpu_emul.node import RunOptions
from cpu_emul.site import Site

_REALTIME_ALLOWANCE_MS: Final = 200


class Plan(NamedTuple):
    scenario: Scenario
    mode: Mode
    options: RunOptions
    site: Site
    build: Path
    layouts: dict[str, SampleLayout]
    signals: Signals
    script: Script


@contextmanager
def planned(scenario: Scenario) -> Iterator[Plan]:
    """The build is temporary. Raises InputError."""
    mode = Mode(scenario.mode or Mode.LOCKSTEP)
    allowance_ms = scenario.allowance_ms
    if allowance_ms is None:
        allowance_ms = _REALTIME_ALLOWANCE_MS if mode is Mode.REALTIME else 0
    options = RunOptions(scenario.seed, scenario.driver, scenario.burst_interrupts, allowance_ms)
    with TemporaryDirectory(prefix="atp-build-") as scratch:
        if scenario.line is None:
            project = find_project(scenario.project)
        else:
            project = import_track(scenario.line, Path(scratch, scenario.line.stem))
        build = Path(scratch, ".build")
        site = prepare_build(
            project, build, scenario.settings, scenario.source, service=scenario.service
        )
        layouts = current_layouts()
        signals = Signals(layouts)
        script = Script(scenario, partial(parse_action, forms=FORMS, site=site), signals.reader)
        yield Plan(scenario, mode, options, site, build, layouts, signals, script)
