"""Everything that is settled, and checked, before a run's folder is made or a process started."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Final, NamedTuple

from atp_bench.actions.action import Action, Order
from atp_bench.actions.catalogue import FORMS
from atp_bench.actions.grammar import parse_action
from atp_bench.errors import InputError
from atp_bench.offline.build import equip, find_project, prepare_build
from atp_bench.offline.ttobench import import_track
from atp_bench.recording.layout import SampleLayout, current_layouts
from atp_bench.recording.signals import Signals
from atp_bench.run.mode import Mode
from atp_bench.run.roster import first_departure, fitted, followers
from atp_bench.scenario.scenario import Scenario
from atp_bench.scenario.script import Script
from cpu_emul.node import RunOptions
from cpu_emul.outside_train import LINE_COMMANDS
from cpu_emul.site import Site
from cpu_emul.world.commands import TRAIN_COMMANDS
from net.topology import Role, nodes_of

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
    outside: frozenset[str]
    """The nodes that other programs play."""
    parse_action: Callable[[str], Action]
    """Raises ValueError."""


@contextmanager
def planned(
    scenario: Scenario, outside: frozenset[str] = frozenset(), deployed_trains: int | None = None
) -> Iterator[Plan]:
    """The build is temporary. Raises InputError."""
    mode = Mode(scenario.mode or Mode.LOCKSTEP)
    allowance_ms = scenario.allowance_ms
    if allowance_ms is None:
        allowance_ms = _REALTIME_ALLOWANCE_MS if mode is Mode.REALTIME else 0
    service, driver = first_departure(scenario)
    options = RunOptions(
        scenario.seed,
        driver,
        scenario.burst_interrupts,
        allowance_ms,
        tuple(sorted(outside)),
    )
    with TemporaryDirectory(prefix="atp-build-") as scratch:
        if scenario.line is None:
            project = find_project(scenario.project)
        else:
            project = import_track(scenario.line, Path(scratch, scenario.line.stem))
        build = Path(scratch, ".build")
        site = prepare_build(project, build, scenario.overrides, scenario.source, service=service)
        site = equip(site, build, followers(fitted(scenario, site, deployed_trains), site))
        _check_outside(site, outside)
        layouts = current_layouts(site.world.trains)
        signals = Signals(layouts, lambda: site.signalling)
        parse = partial(_parse_action, site, outside)
        script = Script(scenario, parse, signals.signal)
        yield Plan(scenario, mode, options, site, build, layouts, signals, script, outside, parse)


def _check_outside(site: Site, outside: frozenset[str]) -> None:
    if strangers := sorted(outside.difference(nodes_of(site.world.trains))):
        raise InputError(f"--outside: the run has no train with the node {strangers[0]}")
    if Role.TRAIN in outside and site.world.followers:
        raise InputError("--outside: a program that plays `train` plays one train, and no more")


def _parse_action(site: Site, outside: frozenset[str], text: str) -> Action:
    action = parse_action(text, FORMS, site)
    if Role.TRAIN in outside:
        orders, undo = (_to_own_lines(each, outside) for each in action.effect[:2])
        action = action._replace(effect=action.effect._replace(orders=orders, undo=undo))
    if beyond := sorted(outside.intersection(order.node for order in action.effect.orders)):
        raise ValueError(f"{action.text!r} acts on {beyond[0]}, which an outside program plays")
    return action


def _to_own_lines(orders: tuple[Order, ...], outside: frozenset[str]) -> tuple[Order, ...]:
    """An outside train plays no desk and no lineside, so each ground node has its own."""
    ground = [role.value for role in (Role.ZC, Role.LC, Role.CBI) if role not in outside]

    def players(order: Order) -> list[str]:
        if isinstance(order.command, TRAIN_COMMANDS):
            return [Role.ZC.value]
        return ground if ground and isinstance(order.command, LINE_COMMANDS) else [order.node]

    return tuple(Order(node, order.command) for order in orders for node in players(order))
