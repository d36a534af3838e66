"""What a seed comes to, and the scenario file that says it."""

from collections.abc import Iterator
from itertools import product, takewhile
from pathlib import Path
from random import Random
from typing import Final, NamedTuple

import tomli_w

from atp_bench.campaign.lines import Line, draw_line
from atp_bench.campaign.random_line import Document
from atp_bench.campaign.schedule import Scheduled, fault_schedule
from atp_bench.campaign.summary import SCENARIO_FILE
from atp_bench.scenario.scenario import Supervision
from atp_runtime.data.settings.atp_setting import AtpSetting
from atp_runtime.data.vital_data import read_vital_data
from cpu_emul.layout import HEADWAY_MS, Duty
from cpu_emul.node import DriverStyle
from net.odometer_disc import COGS_PER_TURN
from net.records import replace
from net.topology import cpu_name, prefixed
from net.vocabulary import Cpu, End

RECOVERY_MS: Final = 300_000
"""From the healing, the time that the train has to run under the ATP again."""
_PROJECT_FOLDER: Final = "line"
_ROUNDS_MS: Final = 15_000
"""How often the operator looks for a core to reboot."""
_SETTLING_MS: Final = 25_000
"""By then each operation has ended, and the operator has made a round."""
_MEAN_GAPS_MS: Final = (5000, 12_000, 25_000)
_HEADWAYS_MS: Final = (10_000, 40_000, 90_000)
"""At the first, a train enters as soon as there is room."""
_RECKLESS_SHARE: Final = 0.3
_ETCS_SHARE: Final = 0.2
_RUNS_AGAIN: Final = (
    "{0}.journey_done or "
    "({0}.speed_kmh > 5 and not {0}.restricted_manual and not {0}.emergency_brake)"
)
_HELD_UNTIL_REBOOT: Final = ("unrecoverable_rollback_over_speed", "unrecoverable_axle_locked")


class Recipe(NamedTuple):
    """What all the runs of a campaign share."""

    line: Line | None
    """None lets each seed pick one."""
    faults_ms: int
    """How long the faults go on."""
    supervision: Supervision | None = None
    """None gives some seeds ETCS, and the others what their project chooses."""
    trains: int = 1
    headway_ms: int | None = None
    """None lets each seed pick one."""


class Case(NamedTuple):
    seed: int
    line: Line
    service: str
    supervision: Supervision
    train: Document
    """Values over those of the project's train."""
    driver: DriverStyle
    faults: tuple[Scheduled, ...]
    heal_ms: int
    has_operator: bool = True
    cut_ms: int | None = None
    """Ends the run at this time, with no demand that the train recover."""
    trains: int = 1
    headway_ms: int = HEADWAY_MS


def draw_case(recipe: Recipe, seed: int) -> Case:
    chance = Random(seed)
    line = recipe.line or draw_line(chance, recipe.trains)
    service = chance.choice(line.services_for(recipe.trains))
    site = line.build(service, recipe.supervision or _draw_supervision(seed))
    settings = read_vital_data(site.vital_data).settings
    supervision = Supervision[settings.supervision.system.name]
    train = _draw_train(settings, site.world.stock.emergency_brake_m_s2, chance)
    driver = DriverStyle.RECKLESS if chance.random() < _RECKLESS_SHARE else DriverStyle.CAREFUL
    headway_ms = _headway_ms(recipe, seed)
    followers = tuple(Duty(site.world.calls, n * headway_ms) for n in range(1, recipe.trains))
    site = replace(site, world=replace(site.world, followers=followers))
    schedule = fault_schedule(site, chance, 0, chance.choice(_MEAN_GAPS_MS))
    faults = tuple(takewhile(lambda fault: fault.at_ms < recipe.faults_ms, schedule))
    case = Case(seed, line, service, supervision, train, driver, faults, recipe.faults_ms)
    return case._replace(trains=recipe.trains, headway_ms=headway_ms)


def write_case(case: Case, folder: Path, description: str = "") -> Path:
    """Gives the scenario file. The project goes beside it, unless it is just as shipped."""
    folder.mkdir(parents=True, exist_ok=True)
    project = case.line.name
    if case.train or not case.line.is_shipped:
        project = f"./{_PROJECT_FOLDER}"
        case.line.write(folder / project, case.train)
    queue_ms = (case.trains - 1) * max(case.headway_ms, HEADWAY_MS)
    head = {
        "description": description or f"Seed {case.seed} of a campaign.",
        "project": project,
        "service": case.service,
        "supervision": case.supervision.value,
        "seed": case.seed,
        "driver": case.driver.value,
        "mode": "sim",
        "duration": _seconds(case.cut_ms or case.heal_ms + RECOVERY_MS + queue_ms),
    }
    if case.trains > 1:
        head |= {"trains": case.trains, "headway": _seconds(case.headway_ms)}
    tables = [
        tomli_w.dumps(head),
        *(f"[[events]]\n{tomli_w.dumps(each)}" for each in _events(case)),
    ]
    path = folder / SCENARIO_FILE
    path.write_text("\n".join(tables), encoding="utf-8")
    return path


def _draw_supervision(seed: int) -> Supervision | None:
    """It has its own chance, so that fixing the supervision leaves a seed its line and train."""
    return Supervision.ETCS if Random(f"supervision {seed}").random() < _ETCS_SHARE else None


def _headway_ms(recipe: Recipe, seed: int) -> int:
    drawn_ms = Random(f"headway {seed}").choice(_HEADWAYS_MS)
    return drawn_ms if recipe.headway_ms is None else recipe.headway_ms


def _draw_train(settings: AtpSetting, dry_brake_m_s2: float, chance: Random) -> Document:
    """Any wheel that the ATP allows for, and any grip down to the least that it counts on."""
    odometry, supervision = settings.odometry, settings.supervision
    cog_um = chance.randint(odometry.default_cog_min_um, odometry.default_cog_max_um)
    guaranteed_mm_s2 = max(
        supervision.eb_guaranteed_normal_grip_mm_s2, supervision.eb_guaranteed_reduced_grip_mm_s2
    )
    dry_mm_s2 = round(dry_brake_m_s2 * 1000)
    return {
        "wheel_circumference": f"{cog_um * COGS_PER_TURN / 1_000_000} m",
        "emergency_brake": f"{chance.randint(guaranteed_mm_s2, dry_mm_s2) / 1000} m/s2",
    }


def _events(case: Case) -> Iterator[Document]:
    for fault in case.faults:
        yield {"at": _seconds(fault.at_ms), "do": fault.action}
    if case.has_operator:
        for train, end in product(range(1, case.trains + 1), End):
            reboot = prefixed(train, f"reboot end{end.value}")
            yield {"every": _seconds(_ROUNDS_MS), "when": _needs_reboot(train, end), "do": reboot}
    if case.cut_ms is None or case.heal_ms < case.cut_ms:
        yield {"at": _seconds(case.heal_ms), "do": "heal"}
    if case.cut_ms is None:
        yield {"at": _seconds(case.heal_ms + _SETTLING_MS), "name": "settled"}
        yield from _recoveries(case.trains)


def _recoveries(trains: int) -> Iterator[Document]:
    """The last train first: once that has entered, any other that is not there has left."""
    after = "settled"
    for train in range(trains, 0, -1):
        body, name = prefixed(train, "train"), prefixed(train, "recovered")
        when = _RUNS_AGAIN.format(body) + f" or not {body}.alive" * (train < trains)
        yield {"after": after, "when": when, "name": name} | (
            {"ends_run": True} if train == 1 else {}
        )
        after = name


def _needs_reboot(train: int, end: End) -> str:
    """Only what the requirements latch. From all else, a core must recover by itself."""
    diagnoses = [f"{cpu_name(end, cpu)}.diagnosis" for cpu in Cpu]
    latches = [f"{cpu_name(end, Cpu.CPU_1)}.{latch}" for latch in _HELD_UNTIL_REBOOT]
    return " or ".join(prefixed(train, signal) for signal in diagnoses + latches)


def _seconds(time_ms: int) -> str:
    return f"{time_ms / 1000:.10g} s"
