"""What a scenario has told the driver to do instead of the service."""

from dataclasses import dataclass

from cpu_emul.train.commands import (
    Drive,
    Mode,
    ResumeService,
    SelectMode,
    SelectSignalling,
    TakeCab,
    TurnKey,
    WorkDoors,
)
from net.records import Record
from net.vocabulary import DoorSide, End


@dataclass(slots=True)
class Instructions:
    block_mode: bool = False
    mode: Mode | None = None
    cab: End | None = None
    key_on: bool = True
    drive: Drive | None = None
    open_sides: tuple[DoorSide, ...] | None = None

    def take(self, command: Record) -> None:
        match command:
            case SelectSignalling():
                self.block_mode = command.block_mode
            case SelectMode():
                self.mode = command.mode
            case TakeCab():
                self.cab = command.end
            case TurnKey():
                self.key_on = command.on
            case Drive():
                self.drive = None if command == Drive() else command
            case WorkDoors():
                self.open_sides = command.open_sides
            case ResumeService():
                self.mode = self.cab = self.drive = self.open_sides = None
                self.key_on = True
            case _:
                raise TypeError(f"the train takes no {type(command).__name__}")
