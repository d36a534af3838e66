"""Scripted trains. They run at the speed that they are told, wherever the points lead."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Final

from cpu_emul.layout import Place, Track
from cpu_emul.node import Log
from cpu_emul.world.axle_counters import axles_of
from cpu_emul.world.blades import Blades
from cpu_emul.world.commands import PlaceTrain, RemoveTrain, RunTrain, SilenceTrain, StopTrain
from cpu_emul.world.rails import Rails
from cpu_emul.world.sample import Body
from net.messages.field import Whereabouts
from net.messages.rbc import BlockPart
from net.vocabulary import Direction, End, Location

Command = PlaceTrain | RunTrain | StopTrain | SilenceTrain | RemoveTrain
Course = Iterable[tuple[int, Direction]]
"""Blocks, each with the way that a train would run through it."""

_SEED_M: Final = 0.001
"""A train is laid from its tail: it starts this long, and grows as its head finds track."""


@dataclass(slots=True)
class _Train:
    serial: int
    rails: Rails
    speed_m_s: float
    stopped: bool = False
    blocked: bool = False
    """By a track end, or a point that is not set for it."""


class ScriptedTrains:
    def __init__(
        self, tracks: Mapping[int, Track], length_m: float, blades: Blades, boot_ms: int, log: Log
    ) -> None:
        self.bodies: tuple[Body, ...] = ()
        self.serials: tuple[int, ...] = ()
        self.reports: tuple[Whereabouts, ...] = ()
        """Of those whose radio works."""
        self._tracks = tracks
        self._length_m = length_m
        self._blades = blades
        self._log = log
        self._trains: dict[int, _Train] = {}
        self._silent: set[int] = set()
        self._new_serials = count(boot_ms)

    def obey(self, command: Command, course: Course) -> None:
        """Where several tracks pass a position, a train is placed on the first of `course`."""
        train = self._trains.get(command.number)
        if isinstance(command, PlaceTrain):
            self._place(command, course)
        elif isinstance(command, SilenceTrain):
            (self._silent.add if command.silent else self._silent.discard)(command.number)
        elif train is None:
            self._log("no such train", number=command.number)
        elif isinstance(command, RunTrain):
            train.speed_m_s, train.stopped = command.speed_mm_s / 1000, False
        elif isinstance(command, StopTrain):
            train.stopped = command.stopped
        else:
            del self._trains[command.number]
        self._refresh()

    def run(self, elapsed_ms: int) -> None:
        running = [
            train for train in self._trains.values() if train.speed_m_s and not train.stopped
        ]
        for train in running:
            train.blocked = not self._advance(train.rails, train.speed_m_s * elapsed_ms / 1000)
        if running:
            self._refresh()

    def ends(self) -> list[Place]:
        return [train.rails.place(end) for train in self._trains.values() for end in End]

    def _advance(self, rails: Rails, distance_m: float) -> float:
        run_m = rails.move(distance_m)
        rails.length_m = min(rails.length_m + run_m, self._length_m)
        return run_m

    def _place(self, command: PlaceTrain, course: Course) -> None:
        anywhere = ((block, Direction.UP) for block in self._tracks)
        for block, direction in (*course, *anywhere):
            track, facing = self._tracks[block], command.facing or direction
            tail_m = command.tail_mm / 1000 - track.start_m
            is_there = -_SEED_M / 2 < tail_m < track.length_m + _SEED_M / 2
            if is_there and command.track in (None, track.name):
                head_m = min(max(tail_m + facing * _SEED_M, 0.0), track.length_m)
                rails = Rails(self._tracks, self._blades, Place(block, head_m, facing), 0.0)
                rails.length_m = _SEED_M
                self._advance(rails, self._length_m - _SEED_M)
                serial = next(self._new_serials)
                self._trains[command.number] = _Train(serial, rails, command.speed_mm_s / 1000)
                return
        self._log("no track for the train", number=command.number)

    def _refresh(self) -> None:
        bodies, reports = [], []
        for number, train in self._trains.items():
            speed_kmh = 0.0 if train.stopped or train.blocked else train.speed_m_s * 3.6
            bodies.append(Body(number, train.rails.occupied(), speed_kmh, number in self._silent))
            if number not in self._silent:
                reports.append(_whereabouts(train))
        if tuple(bodies) != self.bodies:
            self.bodies = tuple(bodies)
        self.serials = tuple(train.serial for train in self._trains.values())
        self.reports = tuple(reports)


def _whereabouts(train: _Train) -> Whereabouts:
    head, tail = (
        Location(end.block, round(end.abscissa_m * 1000), end.direction)
        for end in map(train.rails.place, End)
    )
    occupied = train.rails.occupied()
    parts = (
        BlockPart(part.block, round(part.low_m * 1000), round(part.high_m * 1000))
        for part in occupied
    )
    return Whereabouts(train.serial, head, tail, tuple(parts), axles_of(occupied))
