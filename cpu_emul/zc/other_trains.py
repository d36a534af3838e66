"""Scripted trains. They run at the speed that they are told, wherever the points lead."""

from dataclasses import dataclass
from typing import NamedTuple

from atp_runtime.data.track_map import Path, Span, TrackMap, VariantLookup
from cpu_emul.layout import Place
from cpu_emul.node import Log
from cpu_emul.zc.commands import PlaceTrain, RemoveTrain, RunTrain, StopTrain
from cpu_emul.zc.sample import OtherTrain
from net.messages.trackside import ScriptedTrain
from net.vocabulary import Direction, Location

Command = PlaceTrain | RunTrain | StopTrain | RemoveTrain


class _Piece(NamedTuple):
    """The part of a train that is in one block."""

    rear: Location
    length_mm: int

    @property
    def front(self) -> Location:
        return _ahead(self.rear, self.length_mm)


@dataclass(slots=True)
class _Train:
    pieces: list[_Piece]
    """From tail to head."""
    speed_mm_s: int
    stopped: bool = False

    def told(self) -> ScriptedTrain:
        ends = (self.pieces[-1].front, self.pieces[0].rear)
        return ScriptedTrain(
            blocks=tuple(piece.rear.block for piece in self.pieces),
            ends=tuple((end.block, end.abscissa_mm) for end in ends),
        )

    def advance(self, path: Path, length_mm: int) -> None:
        """Moves the head to the end of a path that starts at it, and draws the tail after."""
        first, *others = path.spans
        rear, piece_mm = self.pieces.pop()
        self.pieces.append(_Piece(rear, piece_mm + first.high_mm - first.low_mm))
        self.pieces += [_Piece(span.entry(), span.high_mm - span.low_mm) for span in others]
        excess_mm = sum(piece.length_mm for piece in self.pieces) - length_mm
        while excess_mm >= self.pieces[0].length_mm and len(self.pieces) > 1:
            excess_mm -= self.pieces.pop(0).length_mm
        if excess_mm > 0:
            rear, piece_mm = self.pieces[0]
            self.pieces[0] = _Piece(_ahead(rear, excess_mm), piece_mm - excess_mm)


class OtherTrains:
    def __init__(
        self, track_map: TrackMap, length_mm: int, is_permissive: VariantLookup, log: Log
    ) -> None:
        self._track_map = track_map
        self._length_mm = length_mm
        self._is_permissive = is_permissive
        self._log = log
        self._trains: dict[int, _Train] = {}

    def obey(self, command: Command, our_head: Location | None) -> None:
        train = self._trains.get(command.number)
        if isinstance(command, PlaceTrain):
            self._place(command, our_head)
        elif train is None:
            self._log("no such train", number=command.number)
        elif isinstance(command, RunTrain):
            train.speed_mm_s, train.stopped = command.speed_mm_s, False
        elif isinstance(command, StopTrain):
            train.stopped = command.stopped
        else:
            del self._trains[command.number]

    def run(self, elapsed_ms: int) -> None:
        for train in self._trains.values():
            if not train.stopped:
                self._advance(train, train.speed_mm_s * elapsed_ms // 1000)

    def distance_along(self, span: Span) -> int | None:
        """How far along its walk the span first meets one of the trains."""
        start_mm, end_mm = span.extent(span.low_mm, span.high_mm)
        extents = [
            span.extent(*sorted((piece.rear.abscissa_mm, piece.front.abscissa_mm)))
            for train in self._trains.values()
            for piece in train.pieces
            if piece.rear.block == span.block.id
        ]
        met = [near_mm for near_mm, far_mm in extents if near_mm <= end_mm and far_mm >= start_mm]
        return min(met, default=None)

    def told(self) -> tuple[ScriptedTrain, ...]:
        return tuple(train.told() for train in self._trains.values())

    def shown(self) -> tuple[OtherTrain, ...]:
        return tuple(
            OtherTrain(place_of(train.pieces[-1].front), place_of(train.pieces[0].rear.reversed()))
            for train in self._trains.values()
        )

    def _advance(self, train: _Train, distance_mm: int) -> None:
        path = self._track_map.walk(train.pieces[-1].front, distance_mm, self._is_permissive)
        train.advance(path, self._length_mm)

    def _place(self, command: PlaceTrain, our_head: Location | None) -> None:
        tail = self._locate(command.tail_mm, our_head)
        if tail is None:
            self._log("no track for the train", number=command.number)
            return
        facing = command.facing or tail.orientation
        train = _Train([_Piece(tail._replace(orientation=facing), 0)], command.speed_mm_s)
        self._advance(train, self._length_mm)
        self._trains[command.number] = train

    def _locate(self, position_mm: int, our_head: Location | None) -> Location | None:
        """Several tracks may pass a line position. The one that our train is heading for wins."""
        blocks = self._track_map.blocks.values()
        spans = [Span(block, Direction.UP, 0, block.length_mm, 0) for block in blocks]
        if our_head is not None:
            line_mm = sum(block.length_mm for block in blocks)
            spans[:0] = self._track_map.walk(our_head, line_mm, self._is_permissive).spans
        for span in spans:
            abscissa_mm = position_mm - span.block.chainage_mm
            if span.low_mm <= abscissa_mm <= span.high_mm:
                return Location(span.block.id, abscissa_mm, span.direction)
        return None


def place_of(location: Location) -> Place:
    return Place(location.block, location.abscissa_mm / 1000, location.orientation)


def _ahead(location: Location, distance_mm: int) -> Location:
    """Within its block."""
    return location._replace(abscissa_mm=location.abscissa_mm + location.orientation * distance_mm)
